using System.Text.RegularExpressions;
using Avalonia;
using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using Avalonia.Media;
using AvaloniaEdit;
using AvaloniaEdit.Document;
using AvaloniaEdit.Rendering;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Viewer.Shell;

/// <summary>The model's text, highlighted, with its errors underlined in place and spelt out below.</summary>
internal sealed partial class EditorPane : DockPanel
{
    private const int MostListed = 4;

    private readonly Markup _markup = new();
    private readonly StackPanel _problems = new() { Margin = new(10, 6) };
    private ModelEditor? _model;

    public EditorPane()
    {
        Text.TextArea.TextView.LineTransformers.Add(_markup);
        Text.TextArea.TextView.BackgroundRenderers.Add(_markup);
        Text.Options.EnableHyperlinks = Text.Options.EnableEmailHyperlinks = Text.Options.AllowScrollBelowDocument = false;
        Text.TextArea.TextView.Margin = new(8, 0, 4, 0);
        Text.TextChanged += (_, _) => _model?.Type(Text.Text);
        SetDock(_problems, Dock.Bottom);
        Children.AddRange([_problems, Text]);
    }

    public TextEditor Text { get; } = new()
    {
        ShowLineNumbers = true,
        WordWrap = true,
        FontSize = 13.5,
        FontFamily = new("Cascadia Mono, Consolas, Menlo, DejaVu Sans Mono, Liberation Mono, fonts:Inter#Inter"),
        Margin = new(10, 4, 0, 0),
        HorizontalScrollBarVisibility = ScrollBarVisibility.Disabled,
    };

    public void Show(ModelEditor model, Theme theme)
    {
        var before = _model;
        _model = null;
        if (before != model || Text.Document.TextLength == 0)
        {
            Text.Text = model.Text;
        }
        else if (Text.Text != model.Text)
        {
            // As an edit, so that a reload from disk can be undone.
            int caret = Text.CaretOffset;
            Text.Document.Text = model.Text;
            Text.CaretOffset = Math.Min(caret, model.Text.Length);
        }

        _model = model;
        if (_markup.Theme != theme || !_markup.Diagnostics.SequenceEqual(model.Diagnostics))
        {
            (_markup.Theme, _markup.Diagnostics) = (theme, model.Diagnostics);
            Text.TextArea.TextView.Redraw();
            _problems.Children.Clear();
            _problems.Children.AddRange(
                model.Diagnostics.OrderBy(diagnostic => !ModelEditor.IsError(diagnostic)).Take(MostListed).Select(Problem));
            var lines = model.Diagnostics.Select(diagnostic => diagnostic.MissingLine).Where(line => line.Length > 0).Distinct();
            var offers = new WrapPanel { ItemSpacing = 6, LineSpacing = 6 };
            offers.Children.AddRange(model.Source.Format is null ? lines.Take(2 * MostListed).Select(Offer) : []);
            _problems.Children.Add(offers);
        }
    }

    /// <summary>A button that adds a line which the text lacks.</summary>
    private Button Offer(string line) => Widgets.Button(
        line.Split(' ') is ["param", var name, ..] ? $"Add a slider for {name}" : $"Add {line}",
        () =>
        {
            Text.Document.Insert(Text.Document.TextLength, (Text.Text.EndsWith('\n') ? "" : "\n") + line + "\n");
            Text.TextArea.Focus();
        },
        style: "action");

    private Button Problem(ModelDiagnostic diagnostic)
    {
        var words = new TextBlock
        {
            Text = ModelEditor.Describe(diagnostic),
            TextWrapping = TextWrapping.Wrap,
            Foreground = _markup.BrushOf(diagnostic),
        };
        return Widgets.Button(words, () =>
        {
            Text.CaretOffset = Markup.Place(Text.Document, diagnostic).Offset;
            Text.TextArea.Caret.BringCaretToView();
            Text.TextArea.Focus();
        });
    }

    /// <summary>Colours the words of both languages, and draws a wavy line under each diagnostic.</summary>
    private sealed partial class Markup : DocumentColorizingTransformer, IBackgroundRenderer
    {
        private static readonly Ink[] GroupInks =
            [Ink.Muted, Ink.Series(2), Ink.Series(0), Ink.Series(1), Ink.Series(3), Ink.Series(5)];

        public Theme? Theme { get; set; }

        public IReadOnlyList<ModelDiagnostic> Diagnostics { get; set; } = [];

        public KnownLayer Layer => KnownLayer.Selection;

        public SolidColorBrush BrushOf(ModelDiagnostic diagnostic) =>
            Theme![Ink.Series(ModelEditor.IsError(diagnostic) ? 6 : 1)].ToBrush();

        /// <summary>The text that a diagnostic marks. One at the end of a line marks the letter before.</summary>
        public static SimpleSegment Place(TextDocument document, ModelDiagnostic diagnostic)
        {
            var line = document.GetLineByNumber(Math.Clamp(diagnostic.Line, 1, document.LineCount));
            int column = Math.Clamp(diagnostic.Column - 1, 0, Math.Max(0, line.Length - 1));
            return new(line.Offset + column, Math.Min(Math.Max(1, diagnostic.Length), line.Length - column));
        }

        public void Draw(TextView textView, DrawingContext drawingContext)
        {
            foreach (var diagnostic in Diagnostics)
            {
                var brush = BrushOf(diagnostic);
                foreach (var box in BackgroundGeometryBuilder.GetRectsForSegment(textView, Place(textView.Document, diagnostic)))
                {
                    var wave = Enumerable.Range(0, (int)Math.Max(4, box.Width / 2.5 + 1))
                        .Select(i => new Point(box.Left + 2.5 * i, box.Bottom - i % 2 * 2.5));
                    drawingContext.FillRectangle(new SolidColorBrush(brush.Color, 0.2), box);
                    drawingContext.DrawGeometry(null, new Pen(brush, 1.4), new PolylineGeometry(wave, isFilled: false));
                }
            }
        }

        protected override void ColorizeLine(DocumentLine line)
        {
            foreach (Match token in Tokens().Matches(CurrentContext.Document.GetText(line)))
            {
                var brush = Theme?[GroupInks[token.Groups.Values.Skip(1).TakeWhile(group => !group.Success).Count()]].ToBrush();
                int start = line.Offset + token.Index;
                ChangeLinePart(start, start + token.Length, element => element.TextRunProperties.SetForegroundBrush(brush));
            }
        }

        [GeneratedRegex("""
            (\#.*)
            | ("[^"]*"?)
            | (^\s*(?:param|par|p|init|number|aux|global|set|done
                |title|time|date|preset|plot|phase|portrait|history|when|infected
                |index|table|profile|heatmap)\b(?!\s*[='′(\[])
                | \b(?:in|to|from|every|against|and|or|not|if|then|else|stop)\b)
            | (\b\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+)
            | (\w+['′]+|\bd\w+/dt\b|->|→)
            | (\b(?:a?(?:sin|cos|tan)h?|atan2|exp|ln|log(?:10|2)?|sqrt|abs|min|max|sign|floor|ceil|mod|heav|delay|sum|pi)\b)
            """, RegexOptions.IgnorePatternWhitespace)]
        private static partial Regex Tokens();
    }
}
