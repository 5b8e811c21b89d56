using Spectre.Console;

namespace Siru.Cli.Output;

/// <summary>Tells how far some work has come, from 0 to 1, and optionally what it is doing now.</summary>
internal delegate void ReportProgress(double fraction, string? status = null);

/// <summary>A progress bar on standard error, shown on a terminal only and cleared afterwards.</summary>
internal static class ProgressBar
{
    /// <param name="title">What is being done.</param>
    /// <param name="work">The work. It should keep its messages until the bar has gone.</param>
    /// <param name="streamsOutput">Whether the work writes rows as it goes. On a terminal they show progress themselves.</param>
    public static Task<T> ShowAsync<T>(string title, Func<ReportProgress, Task<T>> work, bool streamsOutput = false) =>
        Console.IsErrorRedirected || (streamsOutput && !Console.IsOutputRedirected)
            ? work((_, _) => { })
            : DrawAsync(title, work);

    private static Task<T> DrawAsync<T>(string title, Func<ReportProgress, Task<T>> work) =>
        AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(context =>
            {
                var task = context.AddTask(Markup.Escape(title), maxValue: 1);
                return work((fraction, status) =>
                {
                    task.Value = fraction;
                    task.Description = Markup.Escape(string.IsNullOrEmpty(status) ? title : $"{title}: {status}");
                });
            });
}
