using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Picks the entry of a list or a file that belongs to the element being bound.</summary>
internal sealed class ArrayBinder(ExpressionBinder expressions, DataFiles files, DiagnosticBag diagnostics)
{
    private readonly Dictionary<ListNode, List<Node>?> _lists = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<FileNode, double[]?> _files = new(ReferenceEqualityComparer.Instance);

    private Loop Loop => expressions.Indices.Current;

    public Expr Bind(ListNode list)
    {
        if (!_lists.TryGetValue(list, out var entries))
        {
            entries = [];
            _lists[list] = entries = Flatten(list, 0, entries) ? entries : null;
        }

        return entries is null ? expressions.Faulty : expressions.Bind(entries[Loop.Turn!.Value]);
    }

    public Expr Bind(FileNode file)
    {
        if (!_files.TryGetValue(file, out var numbers))
        {
            _files[file] = numbers = files.Numbers(file, Loop, expressions.Expander);
        }

        return numbers is null ? expressions.Faulty : expressions.Graph.Constant(numbers[Loop.Turn!.Value]);
    }

    private bool Flatten(Node node, int depth, List<Node> entries)
    {
        var indices = Loop.Indices;
        if (node is not ListNode && depth == indices.Length)
        {
            entries.Add(node);
            return node is NumberNode || !node.Descendants().Exists(part => part is ListNode)
                || Error(node, "An entry of a list cannot hold another list.");
        }

        if (depth == indices.Length)
        {
            return Error(node, depth == 0
                ? "This statement is for one element, so it takes one value and not a list."
                : $"This statement has {(depth == 1 ? "1 index" : $"{depth} indices")}, so a value belongs here and not a list.");
        }

        var range = indices[depth].Range;
        if (node is not ListNode list)
        {
            return Error(node, $"A row belongs here, with a value for each {range.Name}. A matrix is written [[1, 2], [3, 4]].");
        }

        var what = depth == indices.Length - 1 ? "value" : "row";
        return list.Items.Count != range.Count && (what == "value" || list.Items[0] is ListNode)
            ? Error(list, $"This has {Wording.Count(list.Items.Count, what)}, but the index {range.Name} has {range.Count}.")
            : list.Items.All(item => Flatten(item, depth + 1, entries));
    }

    private bool Error(Node node, string message)
    {
        diagnostics.Error(node.Place, message);
        return false;
    }
}
