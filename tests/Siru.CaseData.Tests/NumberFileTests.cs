using System.Globalization;
using System.Text;
using Siru.Testing;

namespace Siru.CaseData.Tests;

public sealed class NumberFileTests
{
    [Theory]
    [InlineData("3,1.5\n0.25,2", "", "")]
    [InlineData("\uFEFF3, 1.5\r\n0.25, 2\r\n\r\n", "", "")]
    [InlineData("3;1,5\n0,25;2", "", "")]
    [InlineData("# NumPy\n3.000e+00 1.500e+00\n2.500e-01 2.000e+00", "", "")]
    [InlineData("% MATLAB\n   3.0000   1.5000\n   0.2500   2.0000", "", "")]
    [InlineData("Contacts per day\n\n3\t1,5\n0,25\t2", "", "")]
    [InlineData("Contacts\n3,1.5\n0.25,2", "", "")]
    [InlineData("V1,V2\n3,1.5\n0.25,2", "V1 V2", "")]
    [InlineData("young,3,1.5\nold,0.25,2", "", "young old")]
    [InlineData("Contacts,,\nage,young,old\nyoung,3,1.5\nold,0.25,2", "young old", "young old")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",3,1.5\n\"2\",0.25,2", "V1 V2", "1 2")]
    [InlineData("\"V1\" \"V2\"\n\"1\" 3 1.5\n\"2\" 0.25 2", "V1 V2", "1 2")]
    [InlineData(",0,1\n0,3,1.5\n1,0.25,2", "0 1", "0 1")]
    [InlineData(",age,a,b\n0,young,3,1.5\n1,old,0.25,2", "a b", "young old")]
    [InlineData("\"\",\"day\",\"rain\"\n\"1\",3,1.5\n\"2\",0.25,2", "day rain", "")]
    [InlineData("a,b,age,note\n3,1.5,young,\n0.25,2,old,checked", "a b", "young old")]
    [InlineData("date,a,b\n45362,3,1.5\n45366,0.25,2", "a b", "2024-03-11 2024-03-15")]
    [InlineData("a,date,b\n3,2024-03-11,1.5\n0.25,2024-03-15,2", "a b", "2024-03-11 2024-03-15")]
    [InlineData("from,1,2\n1,3,1.5\n2,0.25,2", "1 2", "1 2")]
    [InlineData(",0-64,65+\n0-64,3,1.5\n65+,0.25,2", "0-64 65+", "0-64 65+")]
    [InlineData(",,,\n,,a,b\n,a,3,1.5\n,b,0.25,2", "a b", "a b")]
    [InlineData("day;rain;sun\n13.01.2024;3;1,5\n14.01.2024;0,25;2", "rain sun", "2024-01-13 2024-01-14")]
    public async Task Read_AsProgramsWriteIt_GivesOneMatrix(string text, string columns, string rows)
    {
        var file = await ReadAsync(text);

        Assert.Equal([3, 1.5, 0.25, 2], file.Values);
        Assert.Equal((2, columns, rows), (file.ColumnCount, string.Join(' ', file.ColumnNames), string.Join(' ', file.RowNames)));
    }

    [Theory]
    [InlineData("200\n500", 1, "200 500")]
    [InlineData("N\n1.234\n5", 1, "1.234 5")]
    [InlineData("200,500", 2, "200 500")]
    [InlineData("0,1\n1,4\n2,0", 2, "0 1 1 4 2 0")]
    [InlineData("t,rain\n0,1\n1,4", 2, "0 1 1 4")]
    [InlineData(",0\n0,200\n1,500", 1, "200 500")]
    [InlineData("a,1,2\nb,3,4", 2, "1 2 3 4")]
    [InlineData("city,people\nA,\"1,200\"\nB,\"12,500\"", 1, "1200 12500")]
    public async Task Read_VectorsAndTables_KeepAllThatMayBeNumbers(string text, int width, string values)
    {
        var file = await ReadAsync(text);

        Assert.Equal(width, file.ColumnCount);
        Assert.Equal(values, string.Join(' ', file.Values.Select(value => value.ToString(CultureInfo.InvariantCulture))));
    }

    [Theory]
    [InlineData("3,1,2\n1,,2", "Row 2, column 2 is empty")]
    [InlineData("3,1,2\n1,2", "Row 2, column 3 is empty")]
    [InlineData("3,x,2\n1,2,2", "Row 1, column 2: \"x\"")]
    [InlineData("a,b\nNA,NA\n1,2", "Row 2, column 1: \"NA\"")]
    [InlineData("1,2\n#N/A,3\n4,5", "Row 2, column 1: \"#N/A\"")]
    [InlineData("day,rain\n2024-01-01,\n2024-01-02,4", "Row 2, column 2 is empty")]
    [InlineData("day,rain\n2024-01-01 06:00,1\n2024-01-02 06:00,4", "time of day")]
    [InlineData("day,rain\n01/02/2024,1\n01/03/2024,4", "YYYY-MM-DD")]
    [InlineData("N\n1,5\n2,5", "decimal marks")]
    [InlineData("1,200\t3\n4\t5", "may be 1200 or 1.2")]
    [InlineData("a,b\nc,d", "no numbers")]
    public async Task Read_MissingOrUnclearNumber_IsRefusedWithItsPlace(string text, string expected) =>
        Assert.Contains(expected, (await Assert.ThrowsAsync<CaseDataException>(() => ReadAsync(text))).Message);

    private static async Task<NumberFile> ReadAsync(string text)
    {
        using var folder = new TemporaryFolder();
        await File.WriteAllBytesAsync(folder.PathOf("m.csv"), Encoding.UTF8.GetBytes(text), Tables.Cancellation);
        return await NumberFile.ReadAsync(folder.PathOf("m.csv"), Tables.Cancellation);
    }
}
