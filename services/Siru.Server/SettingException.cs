namespace Siru.Server;

/// <summary>A setting that cannot be used, such as a port that is taken. The message is fit to show to a user.</summary>
public sealed class SettingException(string message, Exception? cause = null) : Exception(message, cause);
