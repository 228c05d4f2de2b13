using BenchmarkDotNet.Attributes;
using Bppc.Convex;
using Bppc.Hosting;
using Bppc.Stochastic;
using Bppc.Truth;

namespace Bppc.Benchmarks.Search;

/// <summary>A cold search and a slot with remembered modes, beside WMMSE on the same problems.</summary>
public class SearchBenchmarks
{
    private readonly SolverCatalog _catalog = SolverCatalog.From(new ConvexPlugin(), new StochasticPlugin());
    private Problem[] _slots = [];
    private SolverRun _warm = null!;
    private int _next;

    [Params("20 Rayleigh links", "50 pairs", "12 nodes", "54 nodes")]
    public string Family { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var network = Family switch
        {
            "20 Rayleigh links" => Draws.Rayleigh(20, 1),
            "50 pairs" => Draws.Pairs(50, 1),
            "12 nodes" => Draws.Multihop(12, 1),
            _ => Draws.Sensors(54, 1),
        };
        _slots = [.. Enumerable.Range(1, 16).Select(network.Slot)];
        _warm = _catalog.Start("search", network, new SolverSettings { IsSlotted = true });
    }

    [Benchmark(Baseline = true)]
    public double Wmmse() => _catalog.Solve("wmmse", Next()).Objective;

    [Benchmark]
    public double ColdSearch() => _catalog.Solve("search", Next()).Objective;

    [Benchmark]
    public double SlotOfSearch() => _warm.Solve(Next()).Objective;

    private Problem Next() => _slots[_next++ % _slots.Length];
}
