namespace Siru.Modeling.Tests.Xppaut;

public sealed class OdeTableTests
{
    [Theory]
    [InlineData(3, 0.5)]
    [InlineData(3, 3)]
    [InlineData(3, -3)]
    [InlineData(201, 0.505)]
    [InlineData(201, 3)]
    public void Formula_IsSampledAtTheCorners_AndCarriedOnBeyondThem(int corners, double time)
    {
        var model = Reading.Clean($"par a=2\ntable W % {corners} -2 2 a*f(t)\nf(u)=u^2\nx'=w(t)", ModelFormat.Xppaut);

        // The chord of 2 u^2 from p to q is 2 (p + q) u - 2 p q.
        var spacing = 4.0 / (corners - 1);
        var p = -2 + (spacing * Math.Clamp(Math.Floor((time + 2) / spacing), 0, corners - 2));
        Assert.Equal((2 * (p + p + spacing) * time) - (2 * p * (p + spacing)), model.Rates(time)[0], 1e-12);
    }

    [Theory]
    [InlineData(false, 1.5, 6.5)]
    [InlineData(false, 3, 11)]
    [InlineData(true, 1.5, 5)]
    public void File_IsWrittenIntoTheText(bool isSteps, double time, double rate)
    {
        var file = isSteps
            ? new DataFile("w.tab", [0, 2, 4, 5, 8], 1) { ColumnNames = ["i3"] }
            : new("w.tab", [3, 0, 2, 4, 5, 8], 1);

        var result = ModelReader.Read("table w w.tab\nx'=w(t)", ModelFormat.Xppaut, files: [file]);

        Assert.Equal([rate], Reading.Clean(result.SiruText).Rates(time));
    }

    [Fact]
    public void File_NotSupplied_IsAskedFor()
    {
        var result = ModelReader.Read("table w \"my w.tab\"\nx'=w(t)", ModelFormat.Xppaut);

        Assert.Equal(["my w.tab"], result.Files);
        Assert.Contains("was not sent", Assert.Single(result.Diagnostics).Message);
    }

    [Theory]
    [InlineData("table w % 1 0 1 t", "at least two points")]
    [InlineData("table w % 5 0 1 x*t", "follows only parameters")]
    [InlineData("table w % 5 0 1 ran(1)", "noise")]
    public void Fault_IsNamed(string line, string words) =>
        Assert.Contains(words, Reading.Error(line + "\nx'=w(t)", ModelFormat.Xppaut).Message);
}
