using System.Globalization;

namespace Siru.Modeling.Tests.Language;

/// <summary>Files are written as their rows of numbers, their columns' names and their rows' names.</summary>
public sealed class DataFileTests
{
    private const string Start = "index i, j = 1..2; index a, b = young, New_York\nx' = 0; x(0) = 0\n";
    private const string Matrix = "param C[a, b] from \"f\"";

    [Theory]
    [InlineData(Matrix, "5 6/7 8", "", "", "5 6 7 8")]
    [InlineData(Matrix, "5 6/7 8", "New York,Young", "young,new-york", "6 5 8 7")]
    [InlineData(Matrix, "1 2/5 6/7 8", "", "", "5 6 7 8")]
    [InlineData(Matrix, "2 5 6/1 7 8", "", "", "7 8 5 6")]
    [InlineData(Matrix, "0 1 2/1 5 6/2 7 8", "", "", "5 6 7 8")]
    [InlineData("param C[i, j] from \"f\"", "5 6/7 8", "q,p", "p,q", "6 5 8 7")]
    [InlineData("param C[i, j] = from \"f\"", "5 6/7 8", "1,0", "", "6 5 8 7")]
    [InlineData("param N[a] from \"f\"", "5 6", "New_York,young", "", "6 5")]
    [InlineData("param N[a] from \"f\"", "5/6", "size", "New_York,young", "6 5")]
    [InlineData("param N[i] from \"f\"", "1/2", "", "", "1 2")]
    [InlineData("param N[i] from \"f\"", "2 5/1 6", "id,size", "", "6 5")]
    [InlineData("param N[a] from \"f\" column \"Size\"", "5 6/7 8", "area,size", "New_York,young", "8 6")]
    [InlineData(Matrix, "5 6/7 8", "V1,V2", "", "5 6 7 8")]
    [InlineData("index p = \"0-4\", \"65+\"; param N[p] from \"f\"", "5 6", "X65.,X0.4", "", "6 5")]
    public void Numbers_AreMatchedWithTheIndices(string text, string rows, string columns, string names, string expected)
    {
        var result = Read(text, rows, columns, names);

        Assert.Empty(result.Diagnostics);
        Assert.Equal(Numbers(expected), result.Model!.Parameters.Select(parameter => parameter.DefaultValue));
    }

    [Theory]
    [InlineData("date 2021-01-01")]
    [InlineData("date 2019-01-01; time 0 to 100")]
    public void Dates_OutsideTheSpan_DrawAWarning(string clock) => Assert.Contains(
        "Check the model's date",
        Assert.Single(Read($"table q from \"f\"; {clock}", "0/8", "rain", "2020-03-01,2020-03-05").Diagnostics).Message);

    [Fact]
    public void Intervals_AreMatchedWithRanges()
    {
        var file = new DataFile("f", [5, 6], 1) { RowNames = ["[5,15)", "[0,5)"] };
        var text = "index p = \"0-5\", \"5-15\"; x[p]' = 0; x[p](0) from \"f\"";

        Assert.Equal([6, 5], ModelReader.Read(text, files: [file]).Model!.States.Select(state => state.DefaultValue));
    }

    [Fact]
    public void InitialValues_ComeFromAFile() => Assert.Equal(
        [0, 5, 6], Read("y[i]' = 0; y[i](0) from \"f\"", "5 6").Model!.States.Select(state => state.DefaultValue));

    [Theory]
    [InlineData("table q from \"f\"", "0 2/10 4", "", "", 3)]
    [InlineData("table q from \"f\" column rain steps", "0 9 2/10 9 4", "day,sun,rain", "", 2)]
    [InlineData("table q from \"f\"; date 2020-02-28", "0/8", "rain", "2020-03-01,2020-03-05", 6)]
    [InlineData("table r[a] from \"f\"; q = r[young]", "0 9 2/10 9 4", "t,New York,young", "", 3)]
    [InlineData("table q from \"f\"", "10 4/8 3.2/0 0", "", "", 2)]
    public void Table_ComesFromAFile(string text, string rows, string columns, string names, double atFive) =>
        Assert.Equal(atFive, Read(text, rows, columns, names).Model!.Quantity("q", 5), 1e-14);

    [Theory]
    [InlineData(Matrix, "5 6/7 8", "young,old", "", "no column named 'New_York'")]
    [InlineData(Matrix, "5 6 7/7 8 9", "young,old,New_York", "", "'old' is left over")]
    [InlineData(Matrix, "5 6/7 8/9 9", "", "", "3 rows of values, but the index a has 2")]
    [InlineData(Matrix, "5 6/7 NaN", "", "", "no number in row 2, column 2")]
    [InlineData("param N[i] from \"f\"", "5 6/7 8", "area,size", "", "Choose one")]
    [InlineData("param N[i] from \"f\" column sise", "5 6/7 8", "area,size", "", "Did you mean 'size'")]
    [InlineData("table q from \"f\"", "0/8", "rain", "2020-03-01,2020-03-05", "date 2020-03-01")]
    [InlineData("table q from \"f\"", "3 1/2 1/4 1", "", "", "row 2 of the numbers is at 2")]
    [InlineData("index p = 1..3; param C[i, p] from \"f\"", "5 6/7 8/9 9", "", "", "Swap the indices: [p, i]")]
    [InlineData("table q from \"f\"; date 2020-03-01; preset p: date 2021-01-01", "0", "", "2020-03-01", "cannot have another")]
    public void File_ThatDoesNotFit_IsRefused(string text, string rows, string columns, string names, string words) =>
        Assert.Contains(words, Assert.Single(Read(text, rows, columns, names).Diagnostics).Message);

    [Theory]
    [InlineData(Matrix, "8 7/6 5", "New_York,young", "", "5 6 7 8")]
    [InlineData(Matrix, "8 7/6 5", "New_York,young", "1,2", "5 6 7 8")]
    [InlineData(Matrix, "8 7/6 5", "", "New_York,young", "5 6 7 8")]
    [InlineData("index p = 0..2; param N[p] from \"f\" column pop", "2 30/0 10/1 20", "age,pop", "1,2,3", "10 20 30")]
    [InlineData("index p = \"0\", \"18\"; param N[p] from \"f\" column pop", "18 20/0 10", "age,pop", "", "10 20")]
    public void Rows_InAnotherOrderThanTheIndex_FollowTheirKeysWithAWarning(
        string text, string rows, string columns, string names, string expected)
    {
        var result = Read(text, rows, columns, names);

        Assert.Contains("order", Assert.Single(result.Diagnostics).Message);
        Assert.Equal(Numbers(expected), result.Model!.Parameters.Select(parameter => parameter.DefaultValue));
    }

    [Theory]
    [InlineData("param N[i] from \"f\" column size", "2 5/1 6", "rank,size", "not taken in their own order")]
    [InlineData("index p, q = 1..3; param C[p, q] from \"f\"", "1 2 3/5 6 7/7 8 9", "", "values are missing")]
    public void Numbers_ThatMayCountTheRowsOrBeValues_DrawAWarning(string text, string rows, string columns, string words)
    {
        var result = Read(text, rows, columns);

        Assert.NotNull(result.Model);
        Assert.Contains(words, Assert.Single(result.Diagnostics).Message);
    }

    [Fact]
    public void File_NotSupplied_IsAskedFor()
    {
        var result = ModelReader.Read(Start + Matrix + "\ntable q from \"g\"\nparam N[i] from \"f\"\ny' = (");

        Assert.Equal(["f", "g"], result.Files);
        Assert.Contains("The client reads a file and sends", result.Diagnostics[0].Message);
    }

    private static double[] Numbers(string text) =>
        Array.ConvertAll(text.Split(' ', '/'), number => double.Parse(number, CultureInfo.InvariantCulture));

    private static ReadResult Read(string text, string rows, string columns = "", string names = "") => ModelReader.Read(
        Start + text,
        files:
        [
            new DataFile("f", Numbers(rows), Numbers(rows.Split('/')[0]).Length)
            {
                ColumnNames = columns.Split(',', StringSplitOptions.RemoveEmptyEntries),
                RowNames = names.Split(',', StringSplitOptions.RemoveEmptyEntries),
            },
        ]);
}
