namespace Bppc.Formats;

/// <summary>Reads the links, or makes the default ones.</summary>
internal static class LinkReader
{
    public static List<Link> Listed(List<Setting> entries, NodeNames names) => entries.ConvertAll(entry =>
    {
        var (from, to) = (entry.Object(Keys.Link).Required("from"), entry.Required("to"));
        var link = new Link(names.IndexOf(from), to.Kind == SettingKind.List ? [.. to.Items.Select(names.IndexOf)] : [names.IndexOf(to)]);
        return link.To.IsEmpty ? throw to.Error("names no receiver.")
            : link.To.Contains(link.From) ? throw entry.Error($"has a link from {Wording.Quote(from.Id())} to itself.") : link;
    });

    /// <summary>All ordered pairs, less those that leave the destination and those under <c>minSnr</c>. The gain takes a receiver, then a transmitter.</summary>
    public static List<Link> Default(Setting root, ProblemBuilder radio, int nodes, int? destination, Func<int, int, double> gain)
    {
        var minSnr = root["minSnr"];
        var pairs = (long)(nodes - (destination is null ? 0 : 1)) * (nodes - 1);
        if (minSnr is null && pairs > Limits.Links)
        {
            throw (root["nodes"] ?? root).Error($"makes {Limits.Passed(pairs, Limits.Links, "default links")}. Give \"links\", or leave out the weak ones with \"minSnr\".");
        }

        var (least, snrPerGain) = minSnr is null ? (0, 0) : (minSnr.Value(Measure.Ratio), SnrPerGain(minSnr, radio));
        var (links, best) = (new List<Link>(), 0.0);
        for (var from = 0; from < nodes; from++)
        {
            for (var to = 0; to < nodes && from != destination; to++)
            {
                var snr = minSnr is null || to == from ? 0 : gain(to, from) * snrPerGain;
                best = Math.Max(best, snr);

                // A link exactly at the threshold stays, however its decibels were rounded.
                if (to != from && !(snr < least * (1 - 1e-12)))
                {
                    links.Add(new Link(from, to));
                }
            }

            if (links.Count > Limits.Links)
            {
                throw minSnr!.Error($"keeps at least {Limits.Passed(links.Count, Limits.Links, "links")}. Raise it, or give \"links\".");
            }
        }

        return links.Count > 0 || minSnr is null || nodes < 2 ? links
            : throw minSnr.Error(FormattableString.Invariant($"leaves no link: the best SNR at full power is {10 * Math.Log10(best):F1} dB. Lower it, or check the units of the gains, noise and power."));
    }

    private static double SnrPerGain(Setting minSnr, ProblemBuilder radio)
    {
        if (radio.Noise.Count != 1 || radio.MaxPower.Count > 1)
        {
            throw minSnr.Error("chooses the links, so it needs one \"noise\" and one \"maxPower\" for all of them. Give \"links\" to set these link by link.");
        }

        // The model knows how caps, budgets and levels limit one link, and what is wrong with them.
        var alone = new ProblemBuilder(Network.FromLinkGains(1, [1]))
        {
            Noise = radio.Noise,
            MaxPower = radio.MaxPower,
            NodeBudget = radio.NodeBudget,
            TotalPower = radio.TotalPower,
            PowerLevels = radio.PowerLevels,
        }.Build();
        return alone.MaxPower[0] / alone.Noise[0];
    }
}
