namespace Bppc.Formats;

/// <summary>The largest input that is read. docs/files.md states the same figures.</summary>
internal static class Limits
{
    public const int Nesting = 32;
    public const int Nodes = 10_000;
    public const int Links = 1_000_000;

    /// <summary>The end of a refusal.</summary>
    public static string Passed(double count, long limit, string things) => FormattableString.Invariant($"{count:N0} {things}, over the limit of {limit:N0}");
}
