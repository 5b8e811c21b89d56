namespace Siru.Server.Requests;

/// <summary>Faults in a request. Thrown anywhere in a call, it becomes INVALID_ARGUMENT with field violations.</summary>
internal sealed class BadRequestException(IReadOnlyList<(string Field, string Description)> violations)
    : Exception(string.Join('\n', violations.Select(violation => $"{violation.Field}: {violation.Description}")))
{
    /// <param name="field">The field's path as in the .proto file, such as <c>solver.step</c>.</param>
    /// <param name="description">A sentence that gives the cause and, where possible, the remedy.</param>
    public BadRequestException(string field, string description)
        : this([(field, description)])
    {
    }

    public IReadOnlyList<(string Field, string Description)> Violations { get; } = violations;

    public static void ThrowIf(bool isWrong, string field, string description)
    {
        if (isWrong)
        {
            throw new BadRequestException(field, description);
        }
    }
}
