using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Layout;
using Avalonia.Media;
using Avalonia.Threading;
using Siru.Documents.Sessions;

namespace Siru.Viewer.Shell;

/// <summary>
/// The session's question, over a dimmed window. It is no window of its own, so it also works on a full screen.
/// </summary>
internal sealed class QuestionSheet : Border
{
    private Question? _question;

    public QuestionSheet() => (Background, IsVisible) = (new SolidColorBrush(Colors.Black, 0.55), false);

    public void Show(Question? question)
    {
        if (ReferenceEquals(question, _question))
        {
            return;
        }

        (_question, IsVisible, Child) = (question, question is not null, null);
        if (question is null)
        {
            return;
        }

        var buttons = question.Answers.Select(answer => Widgets.Button(answer, () => question.Answer(answer), style: "action"))
            .ToList();
        buttons.ForEach(button => (button.MinWidth, button.FontSize, button.Padding) = (108, 16, new(14, 9)));
        buttons[0].Classes.Add("usual");
        var answers = Widgets.Row(string.Join(',', buttons.Select(_ => "Auto")), buttons);
        (answers.HorizontalAlignment, answers.Margin, answers.ColumnSpacing) = (HorizontalAlignment.Right, new(0, 14, 0, 0), 10);
        KeyboardNavigation.SetTabNavigation(answers, KeyboardNavigationMode.Cycle);
        var text = new TextBlock { Text = question.Text, FontSize = 21, FontWeight = FontWeight.SemiBold };
        var detail = new TextBlock { Text = question.Detail, FontSize = 16 };
        text.TextWrapping = detail.TextWrapping = TextWrapping.Wrap;
        Child = new Border
        {
            Child = new StackPanel { Spacing = 8, Children = { text, detail, answers } },
            Classes = { "card", "question" },
            MaxWidth = 560,
            Padding = new(26, 22),
            Margin = new(14),
            HorizontalAlignment = HorizontalAlignment.Center,
            VerticalAlignment = VerticalAlignment.Center,
        };
        Dispatcher.UIThread.Post(() => buttons[0].Focus(), DispatcherPriority.Loaded);
    }

    /// <summary>Esc gives the answer that does nothing, and Enter the one that has the focus or else the usual one.</summary>
    public void Take(KeyEventArgs key, Question question)
    {
        key.Handled = key.Key is Key.Escape || !IsKeyboardFocusWithin;
        if (key.Handled && key.Key is Key.Escape or Key.Enter)
        {
            question.Answer(question.Answers[key.Key == Key.Enter ? 0 : ^1]);
        }
    }
}
