namespace Bppc.Host.Studies;

/// <summary>The files that a study leaves beside its runs.</summary>
internal static class StudyReport
{
    public static Dictionary<string, Action<TextWriter>> Files(Results results, IReadOnlyList<CodeVersion> code) => new()
    {
        ["results.csv"] = writer => RowView.Runs(writer, results),
        ["summary.csv"] = writer => RowView.Summary(writer, results),
    };
}
