using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using Avalonia.Input;
using Avalonia.Layout;
using Avalonia.Media;
using Avalonia.Threading;
using Siru.Documents.Sessions;

namespace Siru.Viewer.Shell;

/// <summary>The lecture's scenes in a row. A click goes to one, a drag moves it, and a right click offers the rest.</summary>
internal sealed class SceneStrip : Border
{
    private const double CardWidth = 164, Gap = 6, Pitch = CardWidth + Gap, Tremor = 6;

    private readonly Session _session;
    private readonly Shortcuts _shortcuts;
    private readonly StackPanel _cards = new() { Orientation = Orientation.Horizontal, Spacing = Gap };
    private (int Index, double At, int? Target)? _drag;
    private (int Index, int Count) _shown;

    public SceneStrip(Session session, Shortcuts shortcuts)
    {
        (_session, _shortcuts) = (session, shortcuts);
        var scroller = new ScrollViewer
        {
            Content = _cards,
            HorizontalScrollBarVisibility = ScrollBarVisibility.Hidden,
            VerticalScrollBarVisibility = ScrollBarVisibility.Disabled,
        };
        _cards.PointerWheelChanged += (_, e) => scroller.Offset -= new Vector(Pitch / 2 * e.Delta.Y, 0);
        var add = shortcuts.Duplicate;
        Child = Widgets.Row("*,Auto", scroller, Widgets.Button(Widgets.Icon(Icons.Plus), add.Run, $"{add.Name} ({add.KeyText})"));
        Padding = new(14, 4, 12, 4);
        scroller.SizeChanged += (_, _) => Dispatcher.UIThread.Post(() => Reveal(Document.Index), DispatcherPriority.Loaded);
    }

    private Document Document => _session.Document;

    public void Refresh()
    {
        var slides = Document.Lecture.Slides;
        IsVisible = slides.Count > 1 && !_session.Look.IsPresenting;
        if (!IsVisible)
        {
            _shown = default;
            return;
        }

        _cards.Children.RemoveAll([.. _cards.Children.Skip(slides.Count)]);
        _cards.Children.AddRange([.. Enumerable.Range(0, slides.Count).Skip(_cards.Children.Count).Select(NewCard)]);
        foreach (var (index, card) in _cards.Children.Cast<Card>().Index())
        {
            card.Show(_session.NameOf(slides[index].Scene), index == Document.Index);
        }

        if (_shown != (Document.Index, slides.Count))
        {
            _shown = (Document.Index, slides.Count);
            Dispatcher.UIThread.Post(() => Reveal(Document.Index), DispatcherPriority.Loaded);
        }
    }

    /// <summary>With some of its neighbours, so that they can be clicked and it is seen that there are more.</summary>
    private void Reveal(int index) => _cards.BringIntoView(new((index - 0.4) * Pitch, 0, 1.8 * Pitch, 1));

    private Card NewCard(int index)
    {
        var card = new Card(index + 1);
        card.PointerPressed += (_, e) => _drag = e.Properties.IsLeftButtonPressed ? (index, e.GetPosition(_cards).X, null) : null;
        card.PointerMoved += (_, e) => Drag(e.GetPosition(_cards).X);
        card.PointerCaptureLost += (_, _) => Drop();
        card.DoubleTapped += (_, _) => _shortcuts.Retitle.Run();
        card.PointerReleased += (_, e) =>
        {
            if (Drop() is { } target)
            {
                Document.Move(index, target);
                return;
            }

            Document.GoTo(index);
            if (e.InitialPressMouseButton == MouseButton.Right)
            {
                Widgets.Menu(_shortcuts.SceneMenu()).ShowAt(card, showAtPointer: true);
            }
        };
        return card;
    }

    /// <summary>The held card follows the pointer, and the others make room.</summary>
    private void Drag(double x)
    {
        if (_drag is not var (held, at, moved) || (moved is null && Math.Abs(x - at) < Tremor))
        {
            return;
        }

        int target = Math.Clamp(held + (int)Math.Round((x - at) / Pitch), 0, _cards.Children.Count - 1);
        _drag = (held, at, target);
        foreach (var (index, card) in _cards.Children.Index())
        {
            double shift = index == held ? x - at
                : index > held && index <= target ? -Pitch
                : index < held && index >= target ? Pitch
                : 0;
            (card.RenderTransform, card.ZIndex) = (new TranslateTransform(shift, 0), index == held ? 1 : 0);
        }

        _cards.BringIntoView(new(x - 20, 0, 40, 1));
    }

    /// <summary>Ends a drag, and gives where it led.</summary>
    private int? Drop()
    {
        int? target = _drag?.Target;
        _drag = null;
        foreach (var card in _cards.Children)
        {
            card.RenderTransform = null;
        }

        return target;
    }

    private sealed class Card : Border
    {
        private readonly TextBlock _title = new()
        {
            TextWrapping = TextWrapping.Wrap,
            TextTrimming = TextTrimming.CharacterEllipsis,
            MaxLines = 2,
            FontSize = 13,
        };

        public Card(int number)
        {
            Child = Widgets.Row("Auto,*", Widgets.Text($"{number}", "heading"), _title);
            (Width, Height, Padding) = (CardWidth, 44, new(8, 0, 5, 0));
            Classes.Add("scene");
            ToolTip.SetPlacement(this, PlacementMode.Top);
            AutomationProperties.SetName(this, $"Scene {number}");
        }

        public void Show(string title, bool isPresent)
        {
            _title.Text = title;
            ToolTip.SetTip(this, title);
            Classes.Set("present", isPresent);
        }
    }
}
