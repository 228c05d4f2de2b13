namespace Bppc;

/// <summary>One transmitting node and its receiving node, or several of them for multicast.</summary>
public sealed class Link
{
    private readonly int[] _to;

    /// <summary>Creates a link between nodes, given by their indices.</summary>
    public Link(int from, params ReadOnlySpan<int> to)
    {
        From = from;
        _to = to.ToArray();
    }

    /// <summary>The transmitting node.</summary>
    public int From { get; }

    /// <summary>The receiving nodes.</summary>
    public ReadOnlySpan<int> To => _to;
}
