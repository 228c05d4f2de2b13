using Bppc.Convex;
using Bppc.Hosting;

namespace Bppc.MixedInteger.Tests.Links;

/// <summary>This plug-in beside the one that offers the barrier solver.</summary>
internal static class Installed
{
    public static SolverCatalog Catalog { get; } = SolverCatalog.From(new ConvexPlugin(), new MixedIntegerPlugin());

    public static Answer Solve(string solver, Problem problem, string? gap = null) =>
        Catalog.Solve(solver, problem, new SolverSettings { Gap = gap is null ? null : Gap.Parse(gap) });

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(1, count)];
}
