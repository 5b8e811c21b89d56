using System.Security.Cryptography.X509Certificates;

namespace Siru.Client;

/// <summary>How a <see cref="SiruClient"/> proves who it is, and how long it waits for a server.</summary>
public sealed record SiruClientOptions
{
    /// <summary>The bearer token, if the server asks for one.</summary>
    public string? Token { get; init; }

    /// <summary>The authorities to trust for an https address, in place of the system's.</summary>
    public X509Certificate2Collection? TrustedCertificates { get; init; }

    /// <summary>How long to keep trying after a server has gone away. <see cref="TimeSpan.MaxValue"/> never gives up.</summary>
    public TimeSpan RetryFor { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>How long to keep trying a server that has never answered, whose address is more likely wrong.</summary>
    public TimeSpan FirstContactRetryFor { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>How long a server may take to accept a call. The computation itself may take any time.</summary>
    public TimeSpan AnswerTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>
    /// How many ranges of a large sweep to ask for at once, for a balancer to spread. At 1 a sweep is not split.
    /// </summary>
    public int SweepCalls { get; init; } = 4;
}
