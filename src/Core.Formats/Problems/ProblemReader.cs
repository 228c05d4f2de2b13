namespace Bppc.Formats;

/// <summary>Makes a problem from the keys of a problem file.</summary>
internal static class ProblemReader
{
    public static Problem Read(Setting root, Action<string> warn)
    {
        // A later version may have keys that this one lacks, so it is named before they are.
        if (root["version"] is { } version && version.Value(Measure.Plain) != 1)
        {
            throw version.Expected("1, the only version that this bppc reads");
        }

        root.Object(Keys.Problem);
        try
        {
            var builder = Radio(root);
            var flows = root["flows"]?.List("flows") ?? [];
            builder.Network = NetworkReader.Read(root, builder, flows, warn);
            builder.Flows = FlowReader.Read(flows, builder.Network);
            return builder.Build();
        }
        catch (InputException error) when (error.Key is { } key && error.Message.StartsWith('"'))
        {
            throw new InputException($"{(root[key] ?? root).Place}: {error.Message}", error) { Key = key };
        }
    }

    private static ProblemBuilder Radio(Setting root) => new(null!)
    {
        Name = root["name"]?.String(),
        Noise = root.Required("noise").Values(Measure.Power),
        MaxPower = root["maxPower"]?.Values(Measure.Power) ?? [],
        Weights = root["weights"]?.Values(Measure.Plain) ?? [1],
        MinSinr = root["minSinr"]?.Values(Measure.Ratio) ?? [0],
        NodeBudget = root["nodeBudget"]?.Value(Measure.Power) ?? double.PositiveInfinity,
        TotalPower = root["totalPower"]?.Value(Measure.Power) ?? double.PositiveInfinity,
        SpreadingGain = root["spreadingGain"]?.Value(Measure.Ratio) ?? 1,
        SinrGap = root["sinrGap"]?.Value(Measure.Ratio) ?? 1,
        CancellationThreshold = root["cancellation"]?.Object(Keys.Cancellation).Required("threshold").Value(Measure.Ratio),
        PowerLevels = root["powerLevels"]?.Values(Measure.Power) ?? [],
        RateTable = root["rateTable"] is { } table ? ReadRateTable(table) : [],
        Objective = ReadObjective(root),
        RateUnit = (RateUnit)(root["rateUnit"]?.Choice(Keys.RateUnits) ?? 0),
        Fading = root["fading"] is { } fading ? ReadFading(fading) : null,
    };

    private static List<RateStep> ReadRateTable(Setting table) => table.List("steps such as {\"sinr\": \"5 dB\", \"rate\": 1}")
        .ConvertAll(step => new RateStep(step.Object(Keys.RateStep).Required("sinr").Value(Measure.Ratio), step.Required("rate").Value(Measure.Plain)));

    private static Objective ReadObjective(Setting root)
    {
        var kind = (ObjectiveKind)(root["objective"]?.Choice(Keys.Objectives) ?? 0);
        return (kind, root["alpha"]) switch
        {
            (ObjectiveKind.AlphaFair, { } alpha) => Objective.AlphaFair(alpha.Value(Measure.Plain)),
            (ObjectiveKind.AlphaFair, null) => throw root.Required("objective").Error("is \"alpha-fair\", which needs \"alpha\". 1 is proportional fairness."),
            (_, { } alpha) => throw alpha.Error("has no effect unless \"objective\" is \"alpha-fair\". Add that, or remove \"alpha\"."),
            (ObjectiveKind.MaxMin, _) => Objective.MaxMin,
            (ObjectiveKind.MinPower, _) => Objective.MinPower,
            _ => Objective.SumRate,
        };
    }

    private static Fading ReadFading(Setting fading)
    {
        var word = fading.Kind == SettingKind.Text ? fading : fading.Object(Keys.Fading).Required("kind");
        var kind = (FadingKind)word.Choice(Keys.FadingKinds);
        if ((kind == FadingKind.Rician) != (fading["kFactor"] is not null))
        {
            throw fading.Error("needs a \"kFactor\" if, and only if, its kind is \"rician\".");
        }

        return new()
        {
            Kind = kind,
            KFactor = fading["kFactor"]?.Value(Measure.Ratio) ?? 0,
            BlockSlots = fading["blockSlots"]?.Whole(1) ?? 1,
            ShadowingDb = fading["shadowing"]?.Value(Measure.Decibels) ?? 0,
            ShadowingSlots = fading["shadowingSlots"]?.Whole() ?? 0,
        };
    }
}
