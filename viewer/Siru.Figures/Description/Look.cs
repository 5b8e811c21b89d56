using System.Drawing;

namespace Siru.Figures.Description;

/// <summary>How a figure is shown, in a window or a file.</summary>
/// <param name="Theme">Its colours.</param>
/// <param name="Size">The size of the file or of the window, in pixels.</param>
/// <param name="IsPresenting">Whether it has larger type and the equations.</param>
internal sealed record Look(Theme Theme, Size Size, bool IsPresenting = false)
{
    public static Look Screen { get; } = new(Theme.Dark, new(1280, 720));

    public static Look Print { get; } = new(Theme.Light, new(1920, 1080));

    /// <summary>How much to enlarge a figure that fills an area, so that its type grows with the screen.</summary>
    public float Magnification(double width, double height) =>
        (float)Math.Max(0.75, IsPresenting ? Math.Min(width / 1000, height / 600) : Math.Min(width / 1010, height / 670));

    public Look InOtherTheme() => this with { Theme = Theme == Theme.Dark ? Theme.Light : Theme.Dark };

    public Figure Dress(Figure figure) => IsPresenting ? figure : figure with { Equations = [] };
}
