using Avalonia;
using Avalonia.Markup.Xaml;
using Avalonia.Media;
using Avalonia.Styling;
using Siru.Figures.Description;

namespace Siru.Viewer.Shell;

internal sealed class App : Application
{
    /// <summary>Starts Avalonia on this thread.</summary>
    /// <exception cref="NoWindowException">There is no display.</exception>
    public static void Start()
    {
        try
        {
            AppBuilder.Configure<App>().UsePlatformDetect().WithInterFont()
                .With(new FontManagerOptions { DefaultFamilyName = "fonts:Inter#Inter" })

                // Avalonia refuses Mesa's software renderer unless its list of such is emptied.
                .With(new X11PlatformOptions
                {
                    GlxRendererBlacklist = [],
                    OverlayPopups = true,
                    UseDBusMenu = false,
                    WmClass = "siru",
                    EnableSessionManagement = false,
                })
                .With(new AvaloniaNativePlatformOptions
                {
                    RenderingMode = [AvaloniaNativeRenderingMode.OpenGl, AvaloniaNativeRenderingMode.Software],
                })
                .SetupWithoutStarting();
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // Avalonia throws a plain Exception when it cannot open the display.
            throw new NoWindowException(
                $"There is no display to open a window on ({failure.Message.Split('\n')[0].Trim()})", failure);
        }
    }

    /// <summary>Gives the controls the figure's colours.</summary>
    public static void Wear(Theme theme)
    {
        var app = Current!;
        app.RequestedThemeVariant = theme == Theme.Dark ? ThemeVariant.Dark : ThemeVariant.Light;
        app.Resources["Ground"] = theme.Background.ToBrush();
        app.Resources["Surface"] = app.Resources["MenuFlyoutPresenterBackground"] = theme.Surface.ToBrush();
        app.Resources["Field"] = theme.Surface.Toward(theme.Grid, 0.55f).ToBrush();
        app.Resources["Rule"] = theme.Grid.ToBrush();
        app.Resources["Groove"] = theme.Grid.Toward(theme.Muted, 0.2f).ToBrush();
        app.Resources["MenuFlyoutPresenterBorderBrush"] = app.Resources["Groove"];
        app.Resources["Muted"] = theme.Muted.ToBrush();
        app.Resources["Ink"] = theme.Text.ToBrush();
        app.Resources["Accent"] = theme[Ink.Series(0)].ToBrush();
        app.Resources["Alarm"] = theme[Ink.Series(6)].ToBrush();
    }

    public override void Initialize() => AvaloniaXamlLoader.Load(this);
}

/// <summary>There is no display, or it has no OpenGL. The message is the first half of a sentence.</summary>
internal sealed class NoWindowException(string message, Exception? cause = null) : Exception(message, cause);
