using System.Runtime.CompilerServices;
using Bppc.Numerics;

namespace Bppc.Convex;

/// <summary>
/// Cross gains of links that share nodes. Power is summed by transmitter, so a product costs transmitters times receivers, plus the
/// links. The gains along the links themselves are kept out of the matrix, and added link by link.
/// </summary>
internal sealed class NodeGains : CrossGains
{
    private readonly PaddedMatrix _gains = new();
    private int[] _sender = [], _receiver = [], _senderNodes = [], _receiverNodes = [], _place = [], _lastSender = [];
    private double[] _along = [], _sent = [], _received = [], _running = [];
    private int _count;

    /// <summary>The links must be in the order of their transmitters.</summary>
    [MethodImpl(Simd.Hot)]
    public override void Select(Problem problem, ReadOnlySpan<int> links)
    {
        var network = problem.Network;
        var (senders, receivers) = NumberEnds(network, links);
        _gains.Reset(receivers, senders);
        var despread = 1 / problem.SpreadingGain;
        for (var r = 0; r < receivers; r++)
        {
            Kernels.Gather(despread, network.GainsAt(_receiverNodes[r]), _senderNodes.AsSpan(0, senders), _gains.Row(r));
        }

        var along = Buffers.Reserve(ref _along, _count);
        for (var l = 0; l < along.Length; l++)
        {
            ref var gain = ref _gains[_receiver[l], _sender[l]];
            (along[l], gain) = (gain, 0);
        }

        Buffers.Reserve(ref _sent, Math.Max(senders, receivers));
        Buffers.Reserve(ref _received, Math.Max(senders, receivers));
        Buffers.Reserve(ref _running, Math.Max(senders, receivers));
    }

    [MethodImpl(Simd.Hot)]
    public override void Heard(ReadOnlySpan<double> powers, Span<double> heard)
    {
        SumByEnd(_sender, _gains.Stride, powers, heard);
        Kernels.Multiply(_gains, _sent, _received);
        AddAlongLinks(_sender, _receiver, powers, heard);
    }

    [MethodImpl(Simd.Hot)]
    public override void Cost(ReadOnlySpan<double> prices, Span<double> cost)
    {
        SumByEnd(_receiver, _gains.Rows, prices, cost);
        Kernels.MultiplyTransposed(_gains, _sent, _received);
        AddAlongLinks(_receiver, _sender, prices, cost);
    }

    [MethodImpl(Simd.Hot)]
    private (int Senders, int Receivers) NumberEnds(Network network, ReadOnlySpan<int> links)
    {
        _count = links.Length;
        Buffers.Reserve(ref _sender, _count);
        Buffers.Reserve(ref _receiver, _count);
        Buffers.Reserve(ref _senderNodes, _count);
        Buffers.Reserve(ref _receiverNodes, _count);
        Buffers.Reserve(ref _lastSender, _count);
        Buffers.Reserve(ref _place, network.Nodes.Count).Fill(-1);
        var (senders, receivers) = (0, 0);
        for (var l = 0; l < links.Length; l++)
        {
            var (from, to) = (network.Transmitters[links[l]], network.Receivers[links[l]]);
            if (senders == 0 || _senderNodes[senders - 1] != from)
            {
                _senderNodes[senders++] = from;
            }

            // A second link between the same two nodes gets a copy of the receiver, so that each link has an entry of the matrix to itself.
            if (_place[to] < 0 || _lastSender[_place[to]] == from)
            {
                (_place[to], _receiverNodes[receivers]) = (receivers, to);
                receivers++;
            }

            (_sender[l], _receiver[l], _lastSender[_place[to]]) = (senders - 1, _place[to], from);
        }

        return (senders, receivers);
    }

    // Leaves with each link the sum of the links before it that share its end.
    [MethodImpl(Simd.Hot)]
    private void SumByEnd(int[] ends, int endCount, ReadOnlySpan<double> values, Span<double> before)
    {
        var totals = _sent.AsSpan(0, endCount);
        totals.Clear();
        for (var l = 0; l < _count; l++)
        {
            ref var total = ref totals[ends[l]];
            before[l] = total;
            total += values[l];
        }
    }

    // "All the others" is the sum of those before a link and those after it: at its own end, and then at the far one.
    [MethodImpl(Simd.Hot)]
    private void AddAlongLinks(int[] sources, int[] targets, ReadOnlySpan<double> values, Span<double> result)
    {
        var (sent, received, along) = (_sent, _received, _along);
        var running = _running.AsSpan(0, Math.Max(_gains.Rows, _gains.Columns));
        running.Clear();
        for (var l = _count - 1; l >= 0; l--)
        {
            var (source, gain) = (sources[l], along[l]);
            ref var after = ref running[source];
            ref var arrived = ref received[targets[l]];
            result[l] = (gain * (result[l] + after)) + arrived;
            after += values[l];
            arrived += gain * sent[source];
        }

        running.Clear();
        for (var l = 0; l < _count; l++)
        {
            ref var before = ref running[targets[l]];
            result[l] += before;
            before += along[l] * sent[sources[l]];
        }
    }
}
