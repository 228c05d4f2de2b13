using System.Globalization;
using System.IO.Compression;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace Bppc.Formats;

/// <summary>A sheet of an xlsx workbook.</summary>
internal sealed class Sheet(Source source, string title) : Table(source)
{
    // The cache would write large workbooks' text to files in the temporary folder.
    private static readonly OpenXmlConfiguration Configuration = new() { EnableSharedStringCache = false, EnableConvertByteArray = false };

    public override string Name => $"{Source.File.Name}, sheet {Wording.Quote(title)}";

    public override string Format => $"xlsx, sheet {Wording.Quote(title)}";

    public static List<Table> All(Source source) => source.File.GuardLibrary(() => Titles(source.File)).ConvertAll(Table (name) => new Sheet(source, name));

    /// <summary>The sheet that the user names, or that is named for the key, or the only one that holds such a table.</summary>
    public static Table Choose(Source source, int numbersInRow)
    {
        var file = source.File;
        var titles = file.GuardLibrary(() => Titles(file));
        if ((source["sheet"] ?? source["variable"]) is { } stated)
        {
            return new Sheet(source, titles.Find(stated.Is) ?? throw stated.Error(
                $"is {Wording.Quote(stated.String())}, but the sheets of {file.Name} are {Wording.List(titles)}.{Spelling.Suggestion(stated.String(), titles)}"));
        }

        var fitting = titles.Count == 1 ? titles : titles.FindAll(name => name.Trim().Equals(source.Key, StringComparison.OrdinalIgnoreCase));
        fitting = fitting.Count > 0 ? fitting : titles.FindAll(name => new Sheet(source, name).Top.Count(HoldsData) >= 2);
        return fitting switch
        {
            [var only] => new Sheet(source, only),
            [] => throw file.Error($"none of the sheets {Wording.List(titles)} holds a table for \"{source.Key}\"."),
            _ => throw file.Error($"each of the sheets {Wording.List(fitting)} could hold \"{source.Key}\". "
                + $"Choose one, as in {source.Mend("sheet", Wording.Quote(fitting[0]))}."),
        };

        bool HoldsData(Row row) => row.Cells.Count(cell => cell.Length > 0) >= 2 && row.Cells.Count(CellNumbers.IsNumber) >= numbersInRow;
    }

    public override string Place(int line) => $"{Name}, row {line}";

    public override IEnumerable<Row> Rows()
    {
        var file = Source.File;
        using var stream = file.Open();
        using var rows = file.GuardLibrary(() => ((IEnumerable<object>)stream.Query(sheetName: title, excelType: ExcelType.XLSX, configuration: Configuration)).GetEnumerator());
        var (line, count) = (0, 0L);
        while (file.GuardLibrary(rows.MoveNext))
        {
            var cells = ((IDictionary<string, object?>)rows.Current).Values.Select(Text).ToArray();
            if ((count += Math.Max(4, cells.Length)) > Limits.SheetCells)
            {
                throw Error($"spans {Limits.Passed(Limits.SheetCells, "cells")}. Delete the empty rows and columns around the table, or save it as CSV.");
            }

            if (Row.Of(++line, cells) is { } row && !(row.Cells is [['#' or '%', ..]] && line > 1) && !(row[0] is ['#', ' ', ..] && line > 1))
            {
                yield return row;
            }
        }
    }

    protected override string ColumnName(int column) => (column < 26 ? "" : ColumnName((column / 26) - 1)) + (char)('A' + (column % 26));

    private static List<string> Titles(DataFile file)
    {
        using (var zip = new ZipArchive(file.Open()))
        {
            var parts = zip.Entries.Where(entry => entry.Name.EndsWith(".xml", StringComparison.Ordinal) || entry.Name.EndsWith(".rels", StringComparison.Ordinal)).ToList();
            if (parts.Sum(part => (double)part.Length) is > Limits.WorkbookBytes and var bytes)
            {
                throw file.Error($"unpacks to {Limits.PassedBytes(bytes, Limits.WorkbookBytes)}. Save the sheet as CSV.");
            }

            parts.ForEach(Unpacking.Verify);
        }

        using var stream = file.Open();
        return stream.GetSheetNames(Configuration);
    }

    // A spreadsheet may have turned 1.5 into the first of May. As a date it is refused where a number belongs.
    private static string Text(object? cell) => cell switch
    {
        DateTime date => date.ToString("s", CultureInfo.InvariantCulture),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };
}
