namespace Siru.Client;

/// <summary>A call that failed. The message is fit to show to a user.</summary>
public class SiruException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The server refused the request as it stands, so sending it again cannot help.</summary>
public sealed class InvalidRequestException(string message, IReadOnlyList<FieldViolation> violations, Exception? cause = null)
    : SiruException(message, cause)
{
    /// <summary>What is wrong, field by field. Empty where the server named no field.</summary>
    public IReadOnlyList<FieldViolation> Violations { get; } = violations;
}

/// <summary>The server stayed away for longer than the client was told to wait, or would not let it in.</summary>
public sealed class ServerUnreachableException(Uri address, string reason, Exception? cause = null)
    : SiruException($"Cannot reach the server at {address.GetLeftPart(UriPartial.Authority)}: {reason}", cause)
{
    /// <summary>The server's address.</summary>
    public Uri Address { get; } = address;
}

/// <summary>One fault in a request.</summary>
/// <param name="Field">The field's path as in the .proto file, such as <c>solver.step</c>.</param>
/// <param name="Description">What is wrong with it.</param>
public sealed record FieldViolation(string Field, string Description);
