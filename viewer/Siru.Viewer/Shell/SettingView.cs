using System.Globalization;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Interactivity;
using Avalonia.Layout;
using Avalonia.Media;
using Siru.Documents.Controls;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Viewer.Shell;

/// <summary>The widget of a setting, which is kept while the setting's values change.</summary>
internal sealed class SettingView
{
    private readonly Action _show;
    private Setting _setting;
    private bool _isShowing;

    public SettingView(Setting setting, Func<Task<string?>> askForFile)
    {
        _setting = setting;
        (Control, _show) = setting switch
        {
            Dial => ForDial(),
            Entry => ForEntry(),
            Cells cells => ForCells(new(cells)),
            Switch => ForSwitch(),
            Picker => ForPicker(),
            Buttons buttons => ForButtons(buttons.Choices),
            FileButton => (Widgets.Button(setting.Name, () => OpenFile(askForFile), style: "action"), () => { }),
            _ => ForFact(),
        };
        AutomationProperties.SetName(Control, setting.Name);
    }

    public Control Control { get; }

    public void Show(Setting setting)
    {
        (_setting, _isShowing) = (setting, true);
        _show();
        _isShowing = false;
    }

    private T As<T>() where T : Setting => (T)_setting;

    private async void OpenFile(Func<Task<string?>> ask)
    {
        if (await ask() is { } path)
        {
            As<FileButton>().Open(path);
        }
    }

    private (Control, Action) ForEntry()
    {
        var hint = Widgets.Text("", "muted");
        var box = new TextBox { Classes = { _setting is Dial ? "value" : "typed" } };
        string shown = "";
        box.GotFocus += (_, _) => Avalonia.Threading.Dispatcher.UIThread.Post(box.SelectAll);
        box.LostFocus += (_, _) =>
        {
            Commit();
            ShowText();
        };
        box.KeyDown += (_, e) =>
        {
            e.Handled = e.Key is Key.Enter or Key.Escape;
            if (e.Key == Key.Escape)
            {
                ShowText();
            }

            if (e.Handled && Commit())
            {
                (TopLevel.GetTopLevel(box) as MainWindow)?.Figure.Focus();
            }
        };
        return (Widgets.Row("Auto,*,Auto", Widgets.Text(_setting.Name, _setting is Dial ? "symbol" : "plain"), hint, box), Show);

        bool Commit()
        {
            bool isGood = box.Text == shown || As<Entry>().Enter(box.Text ?? "");
            shown = isGood ? box.Text ?? "" : shown;
            box.Classes.Set("refused", !isGood);
            return isGood;
        }

        void ShowText()
        {
            box.Text = shown = As<Entry>().Text;
            box.Classes.Remove("refused");
        }

        void Show()
        {
            (hint.Text, box.PlaceholderText) = (As<Entry>().Hint, As<Entry>().Placeholder);
            ToolTip.SetTip(hint, hint.Text.Length > 0 ? hint.Text : null);
            if (!box.IsFocused)
            {
                ShowText();
            }
        }
    }

    private (Control, Action) ForDial()
    {
        var (entry, showEntry) = ForEntry();
        var slider = new Slider { Maximum = 1, SmallChange = 0.005, LargeChange = 0.1 };
        var track = new Track(As<Dial>());
        bool isHeld = false;
        slider.AddHandler(InputElement.PointerPressedEvent, (_, _) => isHeld = true, RoutingStrategies.Tunnel);
        slider.AddHandler(InputElement.PointerReleasedEvent, (_, _) => isHeld = false, RoutingStrategies.Tunnel);
        slider.ValueChanged += (_, e) =>
        {
            if (!_isShowing)
            {
                As<Dial>().Set(track.ValueAt(e.NewValue));
            }
        };
        var whole = new StackPanel { Children = { entry, slider }, Background = Brushes.Transparent };
        ToolTip.SetTip(slider, As<Dial>().Menu is null ? null : "Right-click for its diagrams");
        whole.ContextRequested += (_, e) =>
        {
            if (As<Dial>().Menu is { } menu)
            {
                Widgets.Menu(menu()).ShowAt(whole, showAtPointer: e.TryGetPosition(whole, out var _));
                e.Handled = true;
            }
        };
        return (whole, Show);

        void Show()
        {
            showEntry();

            // A range may follow its value, and must not run away under the pointer.
            if (!isHeld)
            {
                track = new(As<Dial>());
                slider.SmallChange = Math.Max(0.005, As<Dial>().Step / As<Dial>().Range.Length ?? 0);
                slider.Value = track.PlaceOf(As<Dial>().Value);
            }
        }
    }

    private (Control, Action) ForCells(CellEditor editor) => (editor, () => editor.Show(As<Cells>()));

    private (Control, Action) ForSwitch()
    {
        var box = new CheckBox { Content = Widgets.Text(_setting.Name) };
        box.Click += (_, _) => As<Switch>().Set(box.IsChecked == true);
        return (box, () => box.IsChecked = As<Switch>().IsOn);
    }

    private (Control, Action) ForPicker()
    {
        var current = Widgets.Text("");
        var button = Widgets.Opener(current, () =>
            As<Picker>().IsSearchable ? new SearchList(As<Picker>().Choices()) : Widgets.Menu(As<Picker>().Choices()));
        var name = Widgets.Text(_setting.Name);
        name.MinWidth = 52;
        Control control = _setting.Name.Length == 0 ? button : Widgets.Row("Auto,*", name, button);
        return (control, () => current.Text = As<Picker>().Current);
    }

    private (Control, Action) ForButtons(IReadOnlyList<Choice> choices)
    {
        var buttons = choices.Select((choice, index) =>
            Widgets.Button(choice.Text, () => As<Buttons>().Choices[index].Choose?.Invoke(), style: "action")).ToList();
        return (Widgets.Row(string.Join(',', buttons.Select(_ => "*")), buttons), Show);

        void Show()
        {
            foreach (var (button, choice) in buttons.Zip(As<Buttons>().Choices))
            {
                button.IsEnabled = choice.Choose is not null;
            }
        }
    }

    private (Control, Action) ForFact()
    {
        var text = new SelectableTextBlock { Classes = { "fact" }, TextWrapping = TextWrapping.Wrap };
        bool isNamed = _setting.Name.Length > 0;
        text.HorizontalAlignment = isNamed ? HorizontalAlignment.Right : HorizontalAlignment.Left;
        Control control = isNamed ? Widgets.Row("Auto,*", Widgets.Text(_setting.Name), text) : text;
        return (control, () => control.IsVisible = (text.Text = As<Fact>().Text).Length > 0);
    }

    /// <summary>A slider's places, 0 to 1, as round values. A range of more than three decades is logarithmic.</summary>
    private readonly struct Track(Dial dial)
    {
        private readonly Scale _scale =
            new(dial.Range, dial.Step is null && Dial.IsLogarithmic(dial.Range), 0, 1);

        public double PlaceOf(double value) =>
            _scale.Place(value) is var place && double.IsNaN(place) ? 0 : Math.Clamp(place, 0, 1);

        public double ValueAt(double place)
        {
            // Zero is where things happen, and must not fall between two pixels.
            double value = !_scale.IsLog && Math.Abs(place - _scale.Place(0)) < 0.004 ? 0 : _scale.Value(place);
            double step = dial.Step ?? Math.Pow(10, Math.Floor(Math.Log10(_scale.IsLog ? value / 50 : dial.Range.Length / 150)));
            double round = double.Parse(
                (Math.Round(value / step) * step).ToString("G13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            return dial.Range.IsProper ? Math.Clamp(round + 0.0, dial.Range.Low, dial.Range.High) : dial.Value;
        }
    }
}
