namespace Siru.Cli;

/// <summary>
/// A fault in what the user gave. Its message is shown, and the command ends with <see cref="ExitCode.BadInput"/>.
/// </summary>
internal sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);
