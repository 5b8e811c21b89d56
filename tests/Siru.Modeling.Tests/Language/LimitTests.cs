namespace Siru.Modeling.Tests.Language;

/// <summary>Huge and hostile texts, each read on a stack no larger than a Windows thread's.</summary>
public sealed class LimitTests
{
    private const string Start = "x(0) = 1\n";

    [Fact]
    public void Sum_OfFiftyThousandTerms_IsRead() =>
        Assert.Equal([50_000], Read(Start + "x' = x" + Repeat(49_999, _ => " + x")).Model!.Rates());

    [Fact]
    public void Chain_OfManyQuantities_IsReadInAnyOrder() =>
        Assert.Equal(
            [30_001], Read(Start + "x' = q0\nq30000 = x\n" + Repeat(30_000, i => $"q{i} = q{i + 1} + 1\n")).Model!.Rates());

    [Fact]
    public void Chain_OfManyParameters_IsEvaluated() =>
        Assert.Equal([9000],
            Read(Start + "x' = p0\nparam p9000 = 0\n" + Repeat(9000, i => $"param p{i} = p{i + 1} + 1\n")).Model!.Rates());

    [Fact]
    public void Lag_ThroughADoublingChain_IsGatheredWithoutExpandingIt() =>
        Assert.NotNull(Read(Start + "x' = x(t - s80)\ns0 = t\n" + Repeat(80, i => $"s{i + 1} = s{i} + s{i}\n")).Model);

    [Theory]
    [InlineData("(", ModelFormat.Siru)]
    [InlineData("x(", ModelFormat.Siru)]
    [InlineData("1+2*abs(", ModelFormat.Siru)]
    [InlineData("1+2*abs(", ModelFormat.Xppaut)]
    public void Nesting_AtTheLimit_FitsTheStack(string opening, ModelFormat format) =>
        Assert.NotNull(
            Read($"{Start}x'={Repeat(ModelLimits.Nesting, _ => opening)}x{new string(')', ModelLimits.Nesting)}", format).Model);

    [Theory]
    [InlineData("(", ModelFormat.Siru)]
    [InlineData("-", ModelFormat.Siru)]
    [InlineData("x^", ModelFormat.Siru)]
    [InlineData("not ", ModelFormat.Siru)]
    [InlineData("(", ModelFormat.Xppaut)]
    [InlineData("-", ModelFormat.Xppaut)]
    [InlineData("x^", ModelFormat.Xppaut)]
    [InlineData("x+x|", ModelFormat.Xppaut)]
    [InlineData("not(", ModelFormat.Xppaut)]
    public void Nesting_PastTheLimit_IsRefused(string opening, ModelFormat format) =>
        AssertRefused($"{Start}x'={Repeat(20_000, _ => opening)}x", "nested deeper than the limit of 200", format);

    [Theory]
    [InlineData("g(g(u))")]
    [InlineData("g(u + 1) + g(2u)")]
    public void Tower_OfFunctions_IsRefused(string body) => AssertRefused(
        Start + "x' = f60(x)\nf0(u) = sin(u)\n" + Repeat(60, i => $"f{i + 1}(u) = {body.Replace("g", $"f{i}")}\n"),
        "100000 operations");

    [Fact]
    public void Calls_ThatMakeNothingNew_AreStillBounded() => AssertRefused(
        Start + "f(u) = u" + Repeat(2000, _ => " + u") + "\nx' = 0" + Repeat(2000, _ => " + f(x)"), "steps of expansion");

    [Fact]
    public void Tower_OfDelays_IsRefused() => AssertRefused(
        Start + "x' = q60\nq0 = x\n" + Repeat(60, i => $"param d{i} = 1\nq{i + 1} = q{i} + q{i}(t - d{i})\n"),
        "passes the limit");

    [Theory]
    [InlineData("index i = 1..200000; y[i]' = 0; x' = 0", "limit of 200000 states")]
    [InlineData("index i = 1..1e9; y[i]' = 0", "limit of 250000 values")]
    [InlineData("index i, j = 1..100000; y[i, j]' = 0", "limit of 200000 states")]
    [InlineData("y[1, 1]' = 0; y[1e9, 1e9]' = 0", "limit of 200000 states")]
    [InlineData("index i = 1..2; y[i]' = 0; y[-1e9] = 0; y[1e9] = 0", "limit of 500000 definitions")]
    [InlineData("index i, j = 1..501; param C[i, j] = 1; x' = 0", "limit of 250000 parameters")]
    [InlineData("index i, j, k = 1..1000; y[i]' = sum(j, k, y[i] y[j] y[k])", "limit of 4000000 operations")]
    [InlineData("index i, j = 1..1000; y[i] -> y[j]: y[i]", "limit of 500000 flows")]
    [InlineData("index i = 1..5001; y[i]' = 1; when y[i] > 1: y[i] = 0", "limit of 5000 events")]
    [InlineData("index i, j = 1..5000; y[i]' = 1; when y[i] > 1: y[j] = 0", "limit of 4000000 operations")]
    [InlineData("index i = 1..2; y[i]' = y[y[y[y[y[i]]]]]", "nested deeper than the limit of 4")]
    public void Indices_PastALimit_AreRefused(string text, string words) => AssertRefused(Start + text, words);

    [Theory]
    [InlineData("c[1] = 1; c[i] = c[i - 1] + 1; x' = c[30000]")]
    [InlineData("c[30000] = 1; c[i] = c[i + 1] + 1; x' = c[1]")]
    [InlineData("param c[30000] = 1; param c[i] = c[i + 1] + 1; x' = c[1]")]
    public void Recurrence_OfManyElements_FitsTheStack(string text) =>
        Assert.Equal([30_000], Read(Start + "index i = 1..30000\n" + text).Model!.Rates());

    [Theory]
    [InlineData("when x > 1: stop", ModelLimits.Events, "5000 events")]
    [InlineData("preset p: x = 1", ModelLimits.Presets, "1000 presets")]
    [InlineData("plot x", ModelLimits.Panels, "16 panels")]
    [InlineData("+ 1", ModelLimits.Tokens / 2, "300000 names, numbers and signs")]
    public void Lines_PastTheirLimit_AreRefused(string line, int limit, string words) =>
        AssertRefused(Start + "x' = 0" + Repeat(limit + 1, _ => "\n" + line), words);

    [Fact]
    public void Text_PastTheLimit_IsRefused() =>
        AssertRefused(new string('#', ModelLimits.TextLength + 1), "longer than the limit");

    [Theory]
    [InlineData("x[0..2000000000]'=1")]
    [InlineData("%[0..2000000000]\n%")]
    [InlineData("x'=sum(0,1e9)of(sum(0,1e9)of(x))")]
    public void Arrays_WithoutEnd_AreRefused(string text) => AssertRefused(text, "the limit of", ModelFormat.Xppaut);

    [Fact]
    public void Errors_PastTheLimit_AreCutShort()
    {
        var diagnostics = Read(Repeat(20_000, i => $"q{i} = unknown{i}\n") + "x' = 0").Diagnostics;

        Assert.Equal(ModelLimits.Diagnostics + 1, diagnostics.Count);
        Assert.Contains("limit of 100 errors", diagnostics[^1].Message);
    }

    private static string Repeat(int count, Func<int, string> piece) => string.Concat(Enumerable.Range(0, count).Select(piece));

    private static void AssertRefused(string text, string words, ModelFormat format = ModelFormat.Siru)
    {
        var result = Read(text, format);

        Assert.Null(result.Model);
        Assert.Contains(result.Diagnostics, found => found.Message.Contains(words));
    }

    private static ReadResult Read(string text, ModelFormat format = ModelFormat.Siru)
    {
        var task = new Task<ReadResult>(() => ModelReader.Read(text, format));
        var thread = new Thread(task.RunSynchronously, maxStackSize: 1 << 20) { IsBackground = true };
        thread.Start();
        Assert.True(thread.Join(TimeSpan.FromMinutes(2)));
        return task.Result;
    }
}
