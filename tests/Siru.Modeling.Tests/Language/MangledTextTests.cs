using CsCheck;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Tests.Language;

public sealed class MangledTextTests
{
    private const int Cases = 1500;

    private const string OdeFile = """
        # every kind of statement
        par a=1, b=2 c=.5
        number n=3
        !d=a*b
        f(u,t)=if(u>t)then(-u)else(heav(u)^2)
        q=sum(1,n)of(shift(y1,i'-1))/x
        dx/dt=f(x,t)+q-delay(x,b)\
          +d
        y[1..3]'=-y[j]*[j+1]
        %[1..2]
        z[j]'=z[j]&x
        %
        x(0)=1-t
        init y1=1,y2=2
        aux P.E=q
        global 1 {x-2} {x=0;y1=x+1;a=2;arret=1}
        global 0 t {y2=y2+c;y3=y2}
        table w % 3 0 1 b*t
        set one {a=2,total=5}
        @ delay=5,total=3,dt=.1,xp=x,yp=y1,zp=y2,axes=3,s1=b,slo1=0,shi1=4
        done
        """;

    private const string IndexedFile = """
        index i, j = 1..3 periodic; index a, b = young, old
        param C[a, b] = [[1, 2], [3, 4]] in [0, 9]
        table rain = (0, 0), (1, 2) smooth
        2 S[a] + x <-> I[a]: sum(b, C[a, b] I[b](t - 1)) S[a] x, I[a]
        u[i]'' = if(i > 1, u[i-1], rain(x)) + c[i]; u[1]'' = u[j0]; j0 = 3
        c[i] = c[i-1] + sum(u); c[1] = 0
        S[a](0) = [1, 2]; I[a](0) = 0; I[old](0) = 1; x(0) = 1; u[i](0) = i; u[i]'(0) = 0
        when u[i] > 1: u[j] = 0, u[i] = 1
        preset p: C = 1, C[old, b] = [0, 1]
        infected I; output S, I[2]; heatmap u
        """;

    private static readonly Gen<string> Piece = Gen.OneOf(
        Gen.Char.Select(c => c.ToString()),
        Gen.Char["()[]{}=,:;'\"#\n\r +-*/^<>!&|\\%@.0etxj"].Select(c => c.ToString()),
        Gen.OneOf(
            "x", "S", "I", "t", "0", "1e308", "(0)", "(t - 1)", "(t)", "x' = ", "->", "param ", "when ", "history ", "preset p: ",
            "time ", " to ", " in [", "plot ", "not ", " and ", "if(", "f(u) = ", "β", "²", "√", "𝑥", "\uD835", "dx/dt", "[1..2]",
            "\n"));

    [Theory]
    [InlineData(ModelFormat.Siru)]
    [InlineData(ModelFormat.Xppaut)]
    public void RandomText_GivesAModelOrAPlacedError(ModelFormat format) =>
        Piece.Array[0, 30].Select(pieces => string.Concat(pieces)).ForAll(Cases, text => Check(text, format));

    [Fact]
    public void MangledCatalogue_GivesAModelOrAPlacedError() =>
        Mangled(Gen.OneOf(Catalogue.Names.Select(name => Catalogue.Find(name)!).ToArray()))
            .ForAll(Cases, text => Check(text, ModelFormat.Siru));

    [Fact]
    public void MangledIndexedFile_GivesAModelOrAPlacedError()
    {
        Reading.Clean(IndexedFile);

        Mangled(Gen.Const(IndexedFile)).ForAll(Cases, text => Check(text, ModelFormat.Siru));
    }

    [Fact]
    public void MangledOdeFile_GivesAModelOrAPlacedError()
    {
        Assert.NotNull(ModelReader.Read(OdeFile, ModelFormat.Xppaut).Model);

        Mangled(Gen.Const(OdeFile)).ForAll(Cases, text => Check(text, ModelFormat.Xppaut));
    }

    private static Gen<string> Mangled(Gen<string> originals) =>
        Gen.Select(originals, Gen.Select(Gen.Int[0, 9999], Gen.Int[0, 4], Gen.OneOf(Piece, Gen.Const(""))).Array[1, 4])
            .Select((original, edits) => edits.Aggregate(original, (text, edit) =>
            {
                var at = edit.Item1 % text.Length;
                return text.Remove(at, Math.Min(edit.Item2, text.Length - at)).Insert(at, edit.Item3);
            }));

    private static void Check(string text, ModelFormat format)
    {
        var result = ModelReader.Read(text, format);

        var lines = SourceLines.Split(text);
        Assert.Equal(result.Model is null, result.Diagnostics.Any(found => found.Severity == Severity.Error));
        Assert.All(result.Diagnostics, found => Assert.InRange(found.Column, 1, lines[found.Line - 1].Length + 1));
        Assert.DoesNotContain(result.Diagnostics, found => found.Message.StartsWith("As .siru text", StringComparison.Ordinal));
        Assert.All(result.Model?.States ?? [], state => Assert.False(Binding.ExpressionBinder.IsFaulty(state.Rate)));
    }
}
