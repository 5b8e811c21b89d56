using static Siru.Modeling.Tests.Reading;

namespace Siru.Modeling.Tests.Language;

public sealed class ReactionTests
{
    private const string Start = "A(0) = 2; B(0) = 3; C(0) = 5\n";

    [Theory]
    [InlineData("2 A + B -> C: A^2 B", -24, -12, 12)]
    [InlineData("A + B + A -> 0.5*C: A^2 B", -24, -12, 6)]
    [InlineData("A + B -> 2B + C: A B", -6, 6, 6)]
    [InlineData("A + B -> A + C: A B", 0, -6, 6)]
    [InlineData("-> 2 A: 1; B + C -> 0: B C", 2, -15, -15)]
    [InlineData("A + B <-> C: A B, 2 C", 4, 4, -4)]
    [InlineData("A + B ⇌ C: A B,\n2 C", 4, 4, -4)]
    public void Rates_FollowTheStoichiometry(string text, double a, double b, double c)
    {
        var model = Clean(Start + text);

        Assert.Equal([a, b, c], "ABC".Select(name => model.Rates()[model.FindState($"{name}")!.Value]));
    }

    [Fact]
    public void Flow_KeepsBothSidesWhole()
    {
        var flow = Assert.Single(Clean(Start + "A + B + A -> 3 B + C: A B").Flows);

        Assert.Equal([new(0, 2), new(1)], flow.Sources);
        Assert.Equal([new(1, 3), new(2)], flow.Targets);
    }

    [Fact]
    public void IndexedEnds_MayMeetInOneState() => Assert.Equal(
        [-6, -3, 4], Clean("index k = 1..2; x[1] + x[k] -> x[k + 1]: x[1] x[k]; x[k](0) = [1, 4]; x[3](0) = 0").Rates());

    [Fact]
    public void Rate_ThatIsOnlyTheConstant_DrawsAWarning() =>
        Warned(Start + "2 A + B -> C: 0.1", "multiply the constant by A^2 B");

    [Theory]
    [InlineData("A + B -> B + A: 1; C' = 0", "from one state to another")]
    [InlineData("A + B <-> C: A B", "backward rate")]
    [InlineData("n A + B -> C: A B", "Expected '+' or '->'")]
    public void Fault_IsNamed(string text, string words) => Assert.Contains(words, Error(Start + text).Message);
}
