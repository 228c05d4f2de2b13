namespace Bppc.Formats;

/// <summary>How a data file was understood.</summary>
/// <param name="Key">The key of the problem that it fills, such as <c>gains</c>.</param>
/// <param name="Path">The file.</param>
/// <param name="Description">Its format, and what was taken from it in which units, in words for people.</param>
public sealed record FileNote(string Key, string Path, string Description);
