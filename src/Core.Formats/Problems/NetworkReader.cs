using System.Globalization;

namespace Bppc.Formats;

/// <summary>Reads the nodes, gains and links.</summary>
internal static class NetworkReader
{
    public static Network Read(Setting root, ProblemBuilder radio, List<Setting> flows, Action<string> warn)
    {
        var gains = root["gains"] is { } matrix ? Matrix(matrix) : null;
        if (root["nodes"] is not { } listed)
        {
            return gains is null ? throw root.Error("needs \"gains\" or \"nodes\".") : Network.FromLinkGains(root["gains"]!.Count, gains);
        }

        var nodes = listed.Kind == SettingKind.Text ? Table(listed) : listed.List("nodes").ConvertAll(node => new Node(
            node.Object(Keys.Node).Required("id").Id(),
            node["x"] is { } x ? new Position(x.Value(Measure.Length), node.Required("y").Value(Measure.Length), node["z"]?.Value(Measure.Length) ?? 0) : null));
        if (nodes.Count > Limits.Nodes)
        {
            throw listed.Error($"has {Limits.Passed(nodes.Count, Limits.Nodes, "nodes")}.");
        }

        var loss = root["pathLoss"]?.Object(Keys.PathLoss);
        gains ??= new PathLoss
        {
            GainAt1m = loss?["gainAt1m"]?.Value(Measure.Ratio) ?? 1,
            Offset = loss?["offset"]?.Value(Measure.Plain) ?? 0,
            Exponent = loss?["exponent"]?.Value(Measure.Plain) ?? 4,
        }.Gains(nodes);
        if (gains.Length != nodes.Count * nodes.Count)
        {
            throw root["gains"]!.Error($"needs a row for each of the {nodes.Count} nodes.");
        }

        var names = new NodeNames(nodes);
        var links = root["links"] is { } stated ? LinkReader.Listed(stated.List("links"), names)
            : LinkReader.Default(root, radio, nodes.Count, FlowReader.SharedDestination(flows, names), (to, from) => gains[(to * nodes.Count) + from]);
        if (root["links"] is not null && root["minSnr"] is { } unused)
        {
            warn(unused.Says("has no effect, because \"links\" lists the links."));
        }

        return Network.FromNodes(nodes, links, gains, root["selfInterference"]?.Value(Measure.Ratio) ?? Network.HalfDuplex);
    }

    private static double[] Matrix(Setting matrix) => [.. matrix.List("rows").SelectMany(row =>
        row.Count == matrix.Count ? row.Values(Measure.Ratio) : throw row.Error($"has {matrix.Count} rows, but one has {row.Count} values."))];

    private static List<Node> Table(Setting path) => [.. File.ReadLines(Path.Combine(path.Origin.Directory ?? "", path.Text))
        .Select(line => line.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries))
        .Where(cells => cells.Length >= 3 && Quantity.Parse(cells[1], Measure.Plain) is not null)
        .Select(cells => (Id: cells[0], At: cells[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()))
        .Select(row => new Node(row.Id, new Position(row.At[0], row.At[1], row.At.ElementAtOrDefault(2))))];
}
