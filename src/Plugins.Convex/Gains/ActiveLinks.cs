using System.Runtime.CompilerServices;
using Bppc.Numerics;

namespace Bppc.Convex;

/// <summary>
/// The links of a problem that a solver still considers, numbered from 0 in the order of their transmitters, with the powers that it
/// has given them. The others are silent. One instance serves many problems, and keeps its memory.
/// </summary>
internal sealed class ActiveLinks
{
    /// <summary>Up to this many links, a matrix of links by links is faster than summing by node.</summary>
    public const int FewLinks = 96;

    private readonly LinkGains _byLink = new();
    private NodeGains? _byNode;
    private int[] _links = [];
    private double[] _weights = [], _direct = [], _noise = [], _caps = [], _floors = [], _powers = [], _interference = [], _scratch = [];
    private bool _needsMatrix;

    public Problem Problem { get; private set; } = null!;

    public int Count { get; private set; }

    public ICrossGains Gains { get; private set; } = null!;

    public PowerBudgets Budgets { get; } = new();

    /// <summary>Whether any link has a minimum SINR.</summary>
    public bool HasFloors => (Problem.Features & Features.MinSinr) != 0;

    /// <summary>Each link's index in the problem.</summary>
    public ReadOnlySpan<int> Indices => _links.AsSpan(0, Count);

    /// <summary>The weights over <see cref="WeightUnit"/>.</summary>
    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, Count);

    /// <summary>The largest weight, or 1 where all are 0.</summary>
    public double WeightUnit { get; private set; }

    /// <summary>Each link's own gain over the SINR gap, so that its rate is <c>ln(1 + Direct * power / interference)</c>.</summary>
    public ReadOnlySpan<double> Direct => _direct.AsSpan(0, Count);

    public ReadOnlySpan<double> Noise => _noise.AsSpan(0, Count);

    public ReadOnlySpan<double> Caps => _caps.AsSpan(0, Count);

    /// <summary>The minimum SINRs over the SINR gap.</summary>
    public Span<double> Floors => _floors.AsSpan(0, Count);

    public Span<double> Powers => _powers.AsSpan(0, Count);

    /// <summary>Noise plus interference, as of the last <see cref="Measure"/>.</summary>
    public ReadOnlySpan<double> Interference => _interference.AsSpan(0, Count);

    /// <summary>Whether a link can add to the objective, or must be on.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool Matters(Problem problem, int link) =>
        problem.MinSinr[link] > 0 || (problem.Weights[link] > 0 && problem.MaxPower[link] > 0 && problem.Coupling(link, link) > 0);

    /// <summary>Takes the links that matter, at full power. With <paramref name="needsMatrix"/>, the gains are <see cref="LinkGains"/> at any size.</summary>
    [MethodImpl(Simd.Hot)]
    public void Select(Problem problem, bool needsMatrix = false)
    {
        (Problem, Count, WeightUnit) = (problem, 0, 0);
        _needsMatrix = needsMatrix || HasFloors || !problem.Network.HasNodes;
        var links = Buffers.Reserve(ref _links, problem.LinkCount);
        var senders = problem.Network.Transmitters;
        var isSorted = true;
        for (var link = 0; link < links.Length; link++)
        {
            if (Matters(problem, link))
            {
                isSorted &= Count == 0 || senders[links[Count - 1]] <= senders[link];
                WeightUnit = double.MaxNative(WeightUnit, problem.Weights[link]);
                links[Count++] = link;
            }
        }

        WeightUnit = WeightUnit > 0 ? WeightUnit : 1;
        if (!isSorted)
        {
            SortByTransmitter(problem.Network, links[..Count]);
        }

        ReadLinks();
        Connect();
    }

    /// <summary>Silences the marked links for good, numbers the others anew and measures them.</summary>
    [MethodImpl(Simd.Hot)]
    public void Drop(ReadOnlySpan<bool> marked)
    {
        var kept = 0;
        for (var l = 0; l < Count; l++)
        {
            if (!marked[l])
            {
                (_links[kept], _weights[kept], _direct[kept], _noise[kept]) = (_links[l], _weights[l], _direct[l], _noise[l]);
                (_caps[kept], _floors[kept], _powers[kept]) = (_caps[l], _floors[l], _powers[l]);
                kept++;
            }
        }

        if (kept < Count)
        {
            Count = kept;
            Connect();
            Measure();
        }
    }

    /// <summary>Brings <see cref="Interference"/> up to date with the powers.</summary>
    [MethodImpl(Simd.Hot)]
    public void Measure()
    {
        Gains.Heard(Powers, _interference);

        // In whole registers: a tail of single stores would stall the vector loads that follow.
        Kernels.AddScaled(1, _noise.AsSpan(0, Simd.Pad(Count)), _interference);
    }

    /// <summary>The weighted sum rate in the problem's unit, at the powers last measured.</summary>
    [MethodImpl(Simd.Hot)]
    public double SumRate()
    {
        var rates = _scratch.AsSpan(0, Count);
        Kernels.Product(Direct, Powers, rates);
        Kernels.Quotient(rates, Interference, rates);
        Kernels.LogOnePlus(rates, rates);
        return Kernels.Dot(Weights, rates) * WeightUnit * Problem.UnitsPerNat;
    }

    /// <summary>Writes the power of every link of the problem.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Export(double[] powers)
    {
        Array.Clear(powers);
        for (var l = 0; l < Count; l++)
        {
            powers[_links[l]] = _powers[l];
        }

        return powers;
    }

    /// <summary>Hands the larger buffers on to the next solver.</summary>
    public void Release() => _byLink.Release();

    private static void SortByTransmitter(Network network, Span<int> links) =>
        links.Sort((a, b) => (network.Transmitters[a], a).CompareTo((network.Transmitters[b], b)));

    [MethodImpl(Simd.Hot)]
    private void ReadLinks()
    {
        if (_weights.Length < Simd.Pad(Count))
        {
            var room = Simd.Pad(Math.Max(Count, _weights.Length * 5 / 4));
            (_weights, _direct, _noise, _caps) = (new double[room], new double[room], new double[room], new double[room]);
            (_floors, _powers, _interference, _scratch) = (new double[room], new double[room], new double[room], new double[room]);
        }

        var problem = Problem;
        for (var l = 0; l < Count; l++)
        {
            var link = _links[l];
            (_weights[l], _direct[l]) = (problem.Weights[link] / WeightUnit, problem.Coupling(link, link) / problem.SinrGap);
            (_noise[l], _floors[l]) = (problem.Noise[link], problem.MinSinr[link] / problem.SinrGap);
            _powers[l] = _caps[l] = problem.MaxPower[link];
        }
    }

    private void Connect()
    {
        if (_needsMatrix || Count <= FewLinks)
        {
            _byLink.Select(Problem, Indices);
            Gains = _byLink;
        }
        else
        {
            (_byNode ??= new NodeGains()).Select(Problem, Indices);
            Gains = _byNode;
        }

        Budgets.Select(Problem, Indices, Caps);
    }
}
