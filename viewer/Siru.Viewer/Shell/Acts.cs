using System.Diagnostics;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Interactivity;
using AvaloniaEdit.Editing;
using Siru.Documents.Sessions;

namespace Siru.Viewer.Shell;

/// <summary>Tells the document where one act of the user ends and the next begins, so that each is undone as a whole.</summary>
internal sealed class Acts
{
    /// <summary>Typing, the wheel and the arrow keys go on being one act until they rest for this long.</summary>
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(1.5);

    private readonly Document _document;
    private (object? Kind, long At) _last;

    public Acts(TopLevel window, Document document)
    {
        _document = document;
        window.AddHandler(InputElement.PointerPressedEvent, (_, _) => Begin(null), RoutingStrategies.Tunnel, true);
        window.AddHandler(InputElement.PointerWheelChangedEvent, (_, _) => Begin("wheel"), RoutingStrategies.Tunnel, true);
        window.AddHandler(InputElement.PointerTouchPadGestureMagnifyEvent, (_, _) => Begin("wheel"), handledEventsToo: true);
    }

    /// <summary>To be called for each key, before anything acts on it.</summary>
    public void Press(KeyEventArgs key)
    {
        if (key.Key is < Key.LeftShift or > Key.RightAlt)
        {
            bool isTyping = key.Source is TextArea or TextBox && key.Key != Key.Enter
                && (key.KeyModifiers & ~KeyModifiers.Shift) == 0;
            Begin(isTyping || key.Key is Key.Left or Key.Right or Key.Up or Key.Down ? key.Source : null);
        }
    }

    private void Begin(object? kind)
    {
        if (kind is null || kind != _last.Kind || Stopwatch.GetElapsedTime(_last.At) > Rest)
        {
            _document.BeginAct();
        }

        _last = (kind, Stopwatch.GetTimestamp());
    }
}
