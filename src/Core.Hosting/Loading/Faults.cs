namespace Bppc.Hosting.Loading;

/// <summary>What went wrong while loading: one warning for each file, however many faults it has.</summary>
internal sealed class Faults
{
    private readonly List<string> _files = [];

    public List<string> Warnings { get; } = [];

    public bool Has(string file) => _files.Contains(file);

    public void NotLoaded(string file, string cause) => Add(file, $"not loaded, because {cause}");

    public void Add(string file, string fault)
    {
        if (_files.IndexOf(file) is >= 0 and var index)
        {
            Warnings[index] = $"{Warnings[index][..^1]}; {fault}.";
            return;
        }

        _files.Add(file);
        Warnings.Add($"{file}: {fault}.");
    }
}
