using System.Runtime.CompilerServices;
using Bppc.Numerics;
using Bppc.Numerics.Messaging;

namespace Bppc.Convex.Distributed;

/// <summary>The rounds of ADMM. It passes readings and messages to the agents, and decides nothing.</summary>
internal sealed class AdmmNetwork(AdmmAgent[] agents, Medium medium, Exchange exchange)
{
    private readonly Mailboxes<Demand> _demands = new(exchange, agents.Length);
    private readonly Broadcasts<PenaltyRule> _rules = new(exchange, agents.Length);
    private readonly Broadcasts<bool> _flags = new(exchange, agents.Length);
    private readonly Broadcasts<Reweighing> _weights = new(exchange, agents.Length);
    private readonly double[] _received = new double[agents.Length];

    /// <summary>The largest of the links' residuals at the last vote. For traces: no agent learns of it.</summary>
    public double Residual { get; private set; }

    /// <summary>Links say how their weights have changed since the last slot, and by that choose where to start.</summary>
    public void WarmStart()
    {
        for (var l = 0; l < agents.Length; l++)
        {
            _weights.Confirm(l, agents[l].SinceLastSlot);
        }

        exchange.EndRound();
        for (var l = 0; l < agents.Length; l++)
        {
            agents[l].WarmStart(_weights.Inbox(l));
        }
    }

    /// <summary>Links transmit, start their copies from what they receive, and send their first demands.</summary>
    public void Start()
    {
        for (var l = 0; l < agents.Length; l++)
        {
            medium.Transmit(l, agents[l].Power);
        }

        for (var l = 0; l < agents.Length; l++)
        {
            medium.Received(l, _received);
            agents[l].Start(_received);
            _rules.Confirm(l, agents[l].Rule);
            SendDemands(l, confirmed: true);
        }

        exchange.EndRound();
    }

    /// <summary>Links say if their rho or their flag has changed. Returns the consensus on the least flag: whether all are settled.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Vote(double tolerance, bool byLagrangian)
    {
        Residual = 0;
        for (var l = 0; l < agents.Length; l++)
        {
            agents[l].Assess(_demands.Inbox(l));
            var residual = byLagrangian ? agents[l].Unrest : agents[l].Residual;
            Residual = Math.Max(Residual, residual);
            if (residual <= tolerance != _flags.Inbox(l)[l])
            {
                _flags.Confirm(l, residual <= tolerance);
            }

            if (agents[l].Rule != _rules.Inbox(l)[l])
            {
                _rules.Confirm(l, agents[l].Rule);
            }
        }

        exchange.EndRound();
        return agents.Length == 0 || !_flags.Inbox(0).Contains(false);
    }

    /// <summary>Links choose their powers, update their copies from what they then receive, and send their demands.</summary>
    [MethodImpl(Simd.Hot)]
    public void Iterate(bool confirmed)
    {
        for (var l = 0; l < agents.Length; l++)
        {
            agents[l].ChoosePower(_demands.Inbox(l));
            medium.Transmit(l, agents[l].Power);
        }

        for (var l = 0; l < agents.Length; l++)
        {
            medium.Received(l, _received);
            agents[l].Copies.Update(_received, _rules.Inbox(l));
            SendDemands(l, confirmed);
        }

        exchange.EndRound();
    }

    /// <summary>Links tighten their bounds and say by how much. Returns the change as a share of all weight.</summary>
    public double Tighten()
    {
        for (var l = 0; l < agents.Length; l++)
        {
            _weights.Confirm(l, agents[l].Tighten(medium.Sinr(l)));
        }

        exchange.EndRound();
        return Reweighing.Share(_weights.Inbox(0));
    }

    [MethodImpl(Simd.Inline)]
    private void SendDemands(int from, bool confirmed)
    {
        var copies = agents[from].Copies;
        var gains = medium.GainsIn(from);
        for (var to = 0; to < gains.Length; to++)
        {
            if (gains[to] > 0)
            {
                _demands.Send(from, to, copies.DemandOn(to), confirmed);
            }
        }
    }
}
