using Google.Protobuf;
using Siru.V1;

namespace Siru.Server.Requests;

/// <summary>The numbers that a request brings for the files that its model names.</summary>
internal static class DataFiles
{
    /// <summary>All that the files hold, to know them by.</summary>
    public static ByteString Content(ModelReference reference) =>
        reference.Files.Count == 0 ? ByteString.Empty : new ModelReference { Files = { reference.Files } }.ToByteString();

    public static List<Modeling.DataFile> Checked(ModelReference reference)
    {
        BadRequestException.ThrowIf(
            reference.Files.Count > Limits.DataFiles, "model.files", $"A model has at most {Limits.DataFiles} files.");
        var names = new HashSet<string>();
        return [.. reference.Files.Select((file, i) => Fault(file, names) is var (field, fault)
            ? throw new BadRequestException($"model.files[{i}].{field}", fault)
            : new Modeling.DataFile(file.Name, file.Values, file.ColumnCount)
            {
                ColumnNames = file.ColumnNames,
                RowNames = file.RowNames,
            })];
    }

    private static (string Field, string Description)? Fault(DataFile file, HashSet<string> names)
    {
        var (count, width) = (file.Values.Count, file.ColumnCount);
        var bad = file.Values.TakeWhile(double.IsFinite).Count();
        return file.Name.Length == 0 ? ("name", "Give the file's name, as the model's text has it.")
            : !names.Add(file.Name) ? ("name", $"'{file.Name}' is given twice.")
            : count == 0 ? ("values", $"'{file.Name}' has no numbers.")
            : width <= 0 || count % width != 0 ? ("column_count", $"{count} numbers do not make whole rows of {width}.")
            : bad < count ? ("values", $"Row {(bad / width) + 1}, column {(bad % width) + 1} is not a finite number.")
            : file.ColumnNames.Count is > 0 and var columns && columns != width
                ? ("column_names", $"There are {columns} names for {width} columns.")
            : file.RowNames.Count is > 0 and var rows && rows != count / width
                ? ("row_names", $"There are {rows} names for {count / width} rows.")
            : null;
    }
}
