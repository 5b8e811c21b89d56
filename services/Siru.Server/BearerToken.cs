using System.CommandLine;

namespace Siru.Server;

/// <summary>The one way to give the token that a server asks for and that a client sends.</summary>
public static class BearerToken
{
    public static Option<string> Option { get; } = new("--token")
    {
        Description = "The server's bearer token. SIRU_TOKEN does the same, and keeps it out of the process list.",
        HelpName = "TOKEN",
        Recursive = true,
    };

    /// <exception cref="SettingException">The token could not travel in a header.</exception>
    public static string? Of(ParseResult parsed)
    {
        var token = (parsed.GetValue(Option) ?? Environment.GetEnvironmentVariable("SIRU_TOKEN"))?.Trim();
        return token.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? throw new SettingException("A token may have printable ASCII characters only.")
            : string.IsNullOrEmpty(token) ? null : token;
    }
}
