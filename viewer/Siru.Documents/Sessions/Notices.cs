using System.Diagnostics;

namespace Siru.Documents.Sessions;

/// <summary>What the user is told, and what the user is asked.</summary>
internal sealed class Notices(Action changed)
{
    private static readonly TimeSpan RemarkTime = TimeSpan.FromSeconds(5);

    private long _since;

    /// <summary>The last thing said. An error stays until it is dismissed.</summary>
    public Notice? Remark { get; private set; }

    public Question? Question { get; private set; }

    public void Say(string text, bool isError = false)
    {
        (Remark, _since) = (new(text, isError), Stopwatch.GetTimestamp());
        changed();
    }

    public void Dismiss()
    {
        Remark = null;
        changed();
    }

    /// <summary>Lets a remark pass once it has been there for long enough.</summary>
    public void Poll()
    {
        if (Remark is { IsError: false } && Stopwatch.GetElapsedTime(_since) > RemarkTime)
        {
            Dismiss();
        }
    }

    /// <summary>Gives the answer that was chosen. Another question in the meantime chooses the last.</summary>
    public async Task<string> AskAsync(string text, string detail, params string[] answers)
    {
        Question?.Answer(Question.Answers[^1]);
        var chosen = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        Question = new(text, detail, answers, answer =>
        {
            Question = chosen.TrySetResult(answer) ? null : Question;
            changed();
        });
        changed();
        return await chosen.Task;
    }

    public async Task<bool> MayReplaceAsync(string path, string reason) =>
        await AskAsync($"Replace {Path.GetFileName(path)}?", $"{reason} What it holds would be lost.", "Replace", "Cancel")
            == "Replace";

    /// <summary>Does something with files, and says why if it fails.</summary>
    public async Task<bool> AttemptAsync(Func<Task<bool>> action)
    {
        try
        {
            return await action();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            Say(failure.Message, isError: true);
            return false;
        }
    }

    /// <inheritdoc cref="AttemptAsync"/>
    public void Attempt(Action action) => AttemptAsync(() =>
    {
        action();
        return Task.FromResult(true);
    }).GetAwaiter().GetResult();
}

internal sealed record Notice(string Text, bool IsError = false);

/// <param name="Text">The question.</param>
/// <param name="Detail">What is at stake.</param>
/// <param name="Answers">The usual one first, and last the one that does nothing.</param>
/// <param name="Answer">Takes the one that is chosen.</param>
internal sealed record Question(string Text, string Detail, IReadOnlyList<string> Answers, Action<string> Answer);
