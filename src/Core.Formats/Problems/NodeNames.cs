namespace Bppc.Formats;

/// <summary>Finds nodes by the names that links and flows give.</summary>
internal sealed class NodeNames
{
    private readonly Dictionary<string, int> _indices = [];

    public NodeNames(IReadOnlyList<Node> nodes)
    {
        for (var i = 0; i < nodes.Count; i++)
        {
            _indices.TryAdd(nodes[i].Id, i);
        }
    }

    public int IndexOf(Setting name)
    {
        if (_indices.TryGetValue(name.Id(), out var index))
        {
            return index;
        }

        var suggestion = name.Id().Length > 2 ? Spelling.Suggestion(name.Id(), _indices.Keys) : "";
        throw name.Error($"is {Wording.Quote(name.Id())}, but no node has that name.{(suggestion.Length > 0 ? suggestion : $" The nodes are {Wording.List(_indices.Keys)}.")}");
    }
}
