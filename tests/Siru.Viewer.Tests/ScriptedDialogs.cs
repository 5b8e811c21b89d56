using Siru.Documents.Sessions;

namespace Siru.Viewer.Tests;

/// <summary>
/// Stands in for the desktop's file dialogs, which differ from one desktop to the next. With no answer it cancels.
/// </summary>
internal sealed class ScriptedDialogs : IFileDialogs
{
    public Queue<string> Answers { get; } = [];

    public List<string> Suggestions { get; } = [];

    public Task<string?> AskToOpenAsync(string title, params string[] extensions) => Next();

    public Task<string?> AskToSaveAsync(string title, string suggestion)
    {
        Suggestions.Add(suggestion);
        return Next();
    }

    private Task<string?> Next() => Task.FromResult(Answers.TryDequeue(out string? path) ? path : null);
}
