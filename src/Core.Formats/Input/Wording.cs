using System.Globalization;

namespace Bppc.Formats;

/// <summary>Puts users' own text and numbers into messages.</summary>
internal static class Wording
{
    /// <summary>The text in quotes, cut short and without control characters.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        $"\"{string.Concat(text[..Math.Min(text.Length, 60)].ToArray().Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > 60 ? "..." : "")}\"";

    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>The first few names, quoted and joined.</summary>
    public static string List(IEnumerable<string> names, string conjunction = "and")
    {
        const int Most = 12;
        List<string> quoted = [.. names.Take(Most + 1).Select(name => Quote(name))];
        return quoted.Count > Most ? $"{string.Join(", ", quoted[..Most])} {conjunction} more"
            : quoted.Count < 2 ? string.Concat(quoted) : $"{string.Join(", ", quoted[..^1])} {conjunction} {quoted[^1]}";
    }
}
