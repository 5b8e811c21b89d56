using System.CommandLine;
using System.Globalization;
using Siru.Figures.Description;

namespace Siru.Cli.Arguments;

/// <summary>--size, --theme and --present.</summary>
internal sealed class LookOptions
{
    private const int LeastWidth = 480, LeastHeight = 320, MostPixels = 8192;

    private readonly Option<string> _size = new("--size")
    {
        Description = "The size in pixels. By default 1280x720 for the window and 1920x1080 for a figure.",
        HelpName = "WxH",
    };

    private readonly Option<string> _theme =
        new("--theme") { Description = "By default light in a figure, and in the window dark or as it was last left." };
    private readonly Option<bool> _present =
        new("--present") { Description = "Large type and the equations; a window fills the screen." };

    public LookOptions(Command command)
    {
        _theme.AcceptOnlyFromAmong("dark", "light");
        Array.ForEach<Option>([_size, _theme, _present], command.Add);
    }

    public Look Read(ParseResult parsed, Look usual) => new(
        parsed.GetValue(_theme) switch { "dark" => Theme.Dark, "light" => Theme.Light, _ => usual.Theme },
        parsed.GetValue(_size) is { } size ? ParseSize(size) : usual.Size,
        parsed.GetValue(_present));

    private static System.Drawing.Size ParseSize(string text) =>
        text.Split('x', 'X', '×') is [var across, var down]
        && int.TryParse(across, CultureInfo.InvariantCulture, out var width) && width is >= LeastWidth and <= MostPixels
        && int.TryParse(down, CultureInfo.InvariantCulture, out var height) && height is >= LeastHeight and <= MostPixels
            ? new(width, height)
            : throw new BadInputException(
                $"--size: '{text}' is not a size from {LeastWidth}x{LeastHeight} to {MostPixels}x{MostPixels}.");
}
