using Siru.Modeling.Syntax;
using Siru.Naming;

namespace Siru.Modeling.Xppaut;

/// <summary>The names of an .ode file, in any case, and the one spelling that each has in the .siru text.</summary>
internal sealed class XppNames
{
    // Each operand of a formula is compared with them, so their number bounds the work.
    private const int MaxIrregular = 1000;

    private readonly Dictionary<string, XppEntry> _declared = [];
    private readonly Dictionary<XppEntry, string> _spellings = [];
    private readonly Dictionary<string, XppEntry> _bySpelling = [];
    private readonly Dictionary<XppKind, List<XppEntry>> _byKind = [];

    // Words that the printed text needs for itself.
    private readonly HashSet<string> _reserved = ["and", "or", "not", "if", .. XppFunctions.Printed];
    private readonly HashSet<string> _taken = [NameNode.Time, "pi"];
    private readonly Dictionary<string, int> _lastSuffix = [];
    private readonly HashSet<string> _arguments;
    private readonly ILookup<char, string> _irregular;
    private string? _time;

    public XppNames(IReadOnlyList<XppEntry> entries)
    {
        _arguments = [.. entries.SelectMany(entry => entry.Arguments).Select(argument => argument.Key)];
        foreach (var entry in entries.Where(entry => entry.Declares && _declared.TryAdd(entry.Name.Key, entry)))
        {
            _taken.Add(entry.Name.Key);
            _byKind.TryAdd(entry.Kind, []);
            _byKind[entry.Kind].Add(entry);
        }

        _irregular = _declared.Keys.Where(key => !IsName(key)).OrderByDescending(key => key.Length).ToLookup(key => key[0]);
        if (_declared.Values.Where(entry => !IsName(entry.Name.Value)).ElementAtOrDefault(MaxIrregular) is { } excess)
        {
            throw excess.Name.Fault($"At most {MaxIrregular} names may start with a digit, or hold a sign.");
        }

        foreach (var entry in _declared.Values)
        {
            _spellings[entry] = entry.Name.Key == NameNode.Time ? NameNode.Time
                : IsName(entry.Name.Value) ? Printable(entry.Name)
                : Fresh(Regular(entry.Name.Value), entry.Name.Place).Text;
            _bySpelling[_spellings[entry]] = entry;
        }
    }

    public IEnumerable<string> All => _declared.Values.Select(entry => entry.Name.Value);

    public static bool IsName(string text) => text is [not (>= '0' and <= '9'), ..] && text.All(IsNameCharacter);

    public static bool IsNameCharacter(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';

    /// <summary>
    /// The length of the declared name, such as 5HT or g.na, that a formula starts with, or 0. XPPAUT has no rule for what a
    /// name may hold: it takes the longest that fits.
    /// </summary>
    public int IrregularLength(ReadOnlySpan<char> formula)
    {
        foreach (var key in formula.IsEmpty ? [] : _irregular[char.ToLowerInvariant(formula[0])])
        {
            if (formula.StartsWith(key, StringComparison.OrdinalIgnoreCase)
                && !(formula.Length > key.Length && IsNameCharacter(key[^1]) && IsNameCharacter(formula[key.Length])))
            {
                return key.Length;
            }
        }

        return 0;
    }

    public XppEntry? Find(string key) => _declared.GetValueOrDefault(key.ToLowerInvariant());

    /// <summary>The declaration that a printed name stands for.</summary>
    public XppEntry? Find(NameNode name) => _bySpelling.GetValueOrDefault(name.Text);

    /// <summary>A use of a name, in its printed spelling. One that is not declared is left for the binder to report.</summary>
    public NameNode Use(XppText name) => new(name.Place, Find(name.Key) is { } entry ? _spellings[entry] : name.Value);

    /// <summary>The name declared so many places after this one, among those of its kind.</summary>
    public XppEntry? Shifted(XppEntry entry, double places)
    {
        var all = _byKind[entry.Kind];
        var index = all.BinarySearch(entry, Comparer<XppEntry>.Create((a, b) => a.Order - b.Order)) + Math.Truncate(places);
        return index >= 0 && index < all.Count ? all[(int)index] : null;
    }

    private static string Regular(string name) =>
        (char.IsAsciiDigit(name[0]) ? "_" : "") + Spelling.Canonical(name).Replace("'", "_prime", StringComparison.Ordinal);

    /// <summary>The name, or one like it if the .siru text needs the word for itself.</summary>
    private string Printable(XppText name) => _reserved.Contains(name.Value) ? Fresh(name.Value, name.Place).Text : name.Value;

    /// <summary>
    /// The printed name of a function's argument. One named t is renamed, so that the time in a delay stays
    /// the real one.
    /// </summary>
    public string Argument(XppText name) =>
        name.Key == NameNode.Time ? _time ??= Fresh("time", name.Place).Text : Printable(name);

    /// <summary>A name like the wanted one that nothing else has. Only an output may share its name with an argument.</summary>
    public NameNode Fresh(string wanted, Place place, bool isOutput = false)
    {
        var stem = string.Concat(wanted.Select(c => IsNameCharacter(c) ? c : '_')).TrimEnd('_');
        stem = IsName(stem) ? stem : "aux" + stem;
        var name = stem;
        while (_reserved.Contains(name) || (!isOutput && _arguments.Contains(name.ToLowerInvariant()))
            || !_taken.Add(name.ToLowerInvariant()))
        {
            name = $"{stem}_{_lastSuffix[stem] = _lastSuffix.GetValueOrDefault(stem, 1) + 1}";
        }

        return new NameNode(place, name);
    }
}
