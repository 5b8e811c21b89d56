namespace Siru.Epidemics;

/// <summary>The counts or the settings allow no forecast.</summary>
/// <param name="setting">What must change, by its name in the service's request.</param>
/// <param name="message">Why. Numbers and dates are written in the invariant culture.</param>
public sealed class InvalidForecastException(string setting, FormattableString message)
    : Exception(FormattableString.Invariant(message))
{
    public string Setting { get; } = setting;
}
