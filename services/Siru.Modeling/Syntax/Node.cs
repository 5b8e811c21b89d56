using Siru.Modeling.Expressions;
using Siru.Naming;

namespace Siru.Modeling.Syntax;

/// <summary>
/// An expression as a front end has understood it, with its names not yet looked up. A tree is no deeper than a small multiple
/// of <see cref="ModelLimits.Nesting"/>, so it may be walked by recursion.
/// </summary>
internal abstract record Node(Place Place)
{
    public virtual IEnumerable<Node> Children => [];

    /// <summary>This node and all below it, without going below those that <paramref name="isLeaf"/> names.</summary>
    public List<Node> Descendants(Func<Node, bool>? isLeaf = null)
    {
        var all = new List<Node> { this };
        for (var i = 0; i < all.Count; i++)
        {
            if (isLeaf?.Invoke(all[i]) != true)
            {
                all.AddRange(all[i].Children);
            }
        }

        return all;
    }
}

/// <summary>Stands for an expression whose error has been reported.</summary>
internal sealed record FaultyNode(Place Place) : Node(Place);

internal sealed record NumberNode(Place Place, double Value) : Node(Place);

internal sealed record NameNode(Place Place, string Text) : Node(Place)
{
    public const string Time = "t";

    /// <summary>What the name is compared by.</summary>
    public string Key { get; } = Spelling.Canonical(Text);

    /// <summary>What stands in the square brackets of an element, such as C[i, j].</summary>
    public IReadOnlyList<Node> Subscripts { get; init; } = [];

    public bool IsIndexed => Subscripts.Count > 0;

    public override IEnumerable<Node> Children => Subscripts;
}

/// <summary>A value for each element of the statement's first index. The rows of a matrix are lists in turn.</summary>
internal sealed record ListNode(Place Place, IReadOnlyList<Node> Items) : Node(Place)
{
    public override IEnumerable<Node> Children => Items;
}

/// <summary>A value for each element, from a <see cref="DataFile"/> or from one of its columns.</summary>
internal sealed record FileNode(Place Place, string Name, string? Column) : Node(Place);

/// <summary>A table's value at t. Its corners are typed, or else in a file.</summary>
internal sealed record TableNode(
    Place Place, string Name, IReadOnlyList<Corner> Corners, FileNode? File, Interpolation Interpolation) : Node(Place)
{
    public override IEnumerable<Node> Children => Corners.SelectMany(corner => new[] { corner.X, corner.Y });
}

internal sealed record Corner(Node X, Node Y);

/// <summary>A table's corner that is written as a date.</summary>
internal sealed record DateNode(Place Place, DateOnly Date) : Node(Place);

internal sealed record CallNode(Place Place, NameNode Function, IReadOnlyList<Node> Arguments) : Node(Place)
{
    public override IEnumerable<Node> Children => Arguments;
}

/// <summary>A state or a quantity at another time, or with no time at the start.</summary>
internal sealed record ValueAtNode(Place Place, NameNode Target, Node? Time) : Node(Place)
{
    public override IEnumerable<Node> Children => Time is null ? [Target] : [Target, Time];
}

internal sealed record UnaryNode(Place Place, Operator Operator, Node Operand) : Node(Place)
{
    public override IEnumerable<Node> Children => [Operand];
}

/// <summary>
/// Operators of one precedence, applied from the left; comparisons hold between each pair of neighbours. It is flat, so that
/// a long sum is not a deep tree.
/// </summary>
internal sealed record ChainNode(Place Place, Node First, IReadOnlyList<Link> Links) : Node(Place)
{
    public override IEnumerable<Node> Children
    {
        get
        {
            yield return First;
            for (var i = 0; i < Links.Count; i++)
            {
                yield return Links[i].Operand;
            }
        }
    }

    public Precedence Precedence => Links[0].Operator.Precedence();

    public static Node Of(Node first, IReadOnlyList<Link> links) =>
        links.Count == 0 ? first : new ChainNode(first.Place.To(links[^1].Operand.Place), first, links);

    public static Node Of(Node left, Operator op, Node right) => Of(left, [new Link(op, right)]);
}

internal sealed record Link(Operator Operator, Node Operand);
