using Google.Protobuf;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Solving;

/// <summary>
/// The members of a sweep, from a grid or a list. A grid's are worked out when needed, so its size costs no memory.
/// </summary>
internal sealed class SweepMembers
{
    private readonly (int Count, Func<int, double> At)[] _axes = [];
    private readonly MemberList? _list;

    public SweepMembers(MemberGrid? grid, MemberList? list, bool mayVaryNothing = false)
    {
        (_list, Names) = (list, NamesIn(grid, list));
        if (Names.Count == 0 && mayVaryNothing)
        {
            (_list, Count) = (null, 1);
            return;
        }

        BadRequestException.ThrowIf(Names.Count == 0, "members", "Vary at least one parameter or initial state.");
        if (_list is not null)
        {
            BadRequestException.ThrowIf(
                _list.Values.Count % Names.Count != 0,
                "list.values",
                $"Each member needs {Names.Count} values, one for each name.");
            Count = _list.Values.Count / Names.Count;
            return;
        }

        _axes = [.. grid!.Axes.Select((axis, i) => ValuesOf(axis, $"grid.axes[{i}]"))];
        var count = _axes.Aggregate(1.0, (product, axis) => product * axis.Count);
        BadRequestException.ThrowIf(
            count > Limits.SweepMembers, "grid.axes", $"The grid is over the limit of {Limits.SweepMembers:N0} members.");
        Count = (long)count;
    }

    public IReadOnlyList<string> Names { get; }

    public long Count { get; }

    public static List<string> NamesIn(MemberGrid? grid, MemberList? list) =>
        list?.Names.ToList() ?? grid?.Axes.Select(axis => axis.Name).ToList() ?? [];

    /// <summary>Writes the varied values of consecutive members, member after member.</summary>
    public void Fill(long first, Span<double> values)
    {
        if (_list is not null)
        {
            UnsafeCollectionOperations.AsSpan(_list.Values).Slice((int)first * Names.Count, values.Length).CopyTo(values);
            return;
        }

        for (var offset = 0; offset < values.Length; offset += _axes.Length)
        {
            var rest = first++;
            for (var axis = _axes.Length - 1; axis >= 0; axis--)
            {
                (rest, var index) = Math.DivRem(rest, _axes[axis].Count);
                values[offset + axis] = _axes[axis].At((int)index);
            }
        }
    }

    private static (int Count, Func<int, double> At) ValuesOf(GridAxis axis, string field)
    {
        if (axis.Values.Count == 0)
        {
            var spacing = new EvenSpacing(axis, field);
            return (spacing.Count, index => spacing[index]);
        }

        BadRequestException.ThrowIf(
            axis is not { Low: 0, High: 0, Count: 0, Logarithmic: false },
            field,
            $"Give '{axis.Name}' either a list of values, or two ends and a count.");
        BadRequestException.ThrowIf(
            !axis.Values.All(double.IsFinite), $"{field}.values", $"The values for '{axis.Name}' must be finite.");
        return (axis.Values.Count, index => axis.Values[index]);
    }
}
