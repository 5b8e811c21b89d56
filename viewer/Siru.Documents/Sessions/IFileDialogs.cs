namespace Siru.Documents.Sessions;

/// <summary>Asks the user for the names of files. Null means that none was given.</summary>
internal interface IFileDialogs
{
    /// <param name="title">The dialog's title.</param>
    /// <param name="extensions">The endings to show; none for every file.</param>
    Task<string?> AskToOpenAsync(string title, params string[] extensions);

    /// <param name="title">The dialog's title.</param>
    /// <param name="suggestion">A name with its ending, and its folder if there is an obvious one.</param>
    Task<string?> AskToSaveAsync(string title, string suggestion);
}
