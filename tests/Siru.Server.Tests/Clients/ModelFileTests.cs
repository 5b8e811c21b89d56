using System.Text;
using Siru.Client;
using Siru.Testing;
using Siru.V1;

namespace Siru.Server.Tests.Clients;

public sealed class ModelFileTests
{
    [Theory]
    [InlineData("utf-8", "β = 1")]
    [InlineData("utf-16", "β = 1")]
    [InlineData("utf-16", "x = β")]
    [InlineData("utf-16BE", "β = 1")]
    [InlineData("utf-16BE", "x = β")]
    [InlineData("utf-32", "β = 1")]
    [InlineData("utf-32BE", "β = 1")]
    public void ReadText_UnicodeWithOrWithoutAMark_GivesTheText(string name, string text)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal(text, ModelFile.ReadText(new MemoryStream(encoding.GetBytes(text))));
        Assert.Equal(text, ModelFile.ReadText(new MemoryStream([.. encoding.Preamble, .. encoding.GetBytes(text)])));
    }

    [Fact]
    public void ReadText_WindowsCodePage_GivesTheText() =>
        Assert.Equal("µ·x’", ModelFile.ReadText(new MemoryStream([0xB5, 0xB7, (byte)'x', 0x92])));

    [Fact]
    public void ReadText_BinaryOrHuge_IsRefused()
    {
        Assert.Throws<IOException>(() => ModelFile.ReadText(new MemoryStream([0x89, 0x50, 0x4E, 0x47, 13, 10, 26, 10, 0, 0])));
        Assert.Throws<IOException>(() => ModelFile.ReadText(new MemoryStream([.. Enumerable.Repeat((byte)'#', 9 << 20)])));
    }

    [Theory]
    [InlineData("a.siru", TextFormat.Siru)]
    [InlineData("a.txt", TextFormat.Siru)]
    [InlineData("A.ODE", TextFormat.Xppaut)]
    public void Read_ByExtension_ChoosesTheFormat(string name, TextFormat format)
    {
        using var folder = new TemporaryFolder();

        Assert.Equal(format, ModelFile.Read(folder.Write(name, "x' = 1")).Format);
    }
}
