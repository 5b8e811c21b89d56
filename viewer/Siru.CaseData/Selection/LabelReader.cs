using Siru.CaseData.Layout;
using Siru.CaseData.Sources;

namespace Siru.CaseData.Selection;

/// <summary>
/// Reads rows' labels in order, filling in a place that is written once above its rows, as merged cells leave it.
/// </summary>
internal sealed class LabelReader(Table table)
{
    private readonly Column? _merged = table.Header.TimesAcross.Length == 0
        && table.Labels is [{ Heading.PlaceLevel: not null } first, ..] && first.Words == first.Texts.Count
        && first.Words * 2 < table.Columns.Max(column => column.Numbers) ? first : null;

    private string _above = "";

    /// <summary>To be called for every row, before its labels are read.</summary>
    public void Advance(Row row)
    {
        if (_merged is not null && !row[_merged.Index].IsEmpty)
        {
            _above = _merged.LabelOf(row[_merged.Index]);
        }
    }

    public string Text(Row row, Column column) => column == _merged ? _above : column.LabelOf(row[column.Index]);
}
