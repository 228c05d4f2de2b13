using System.Runtime.CompilerServices;
using Bppc.Numerics;
using Bppc.Numerics.Messaging;

namespace Bppc.Stochastic.Annealing;

/// <summary>The protocol of one move: it passes SINR readings and broadcasts to the agents, and decides nothing.</summary>
internal sealed class Annealer(AnnealingAgent[] agents, Medium medium, Exchange exchange, int powerSteps)
{
    private readonly Broadcasts<Standing> _standings = new(exchange, agents.Length);
    private readonly Broadcasts<Verdict> _verdicts = new(exchange, agents.Length);
    private readonly Broadcasts<bool> _violations = new(exchange, agents.Length);

    /// <summary>The moves that were accepted.</summary>
    public long Accepted { get; private set; }

    /// <summary>Links introduce themselves, draw targets and steer to them.</summary>
    public void Start(double multiplier)
    {
        var introductions = new Broadcasts<Introduction>(exchange, agents.Length);
        for (var l = 0; l < agents.Length; l++)
        {
            introductions.Confirm(l, agents[l].Introduction);
        }

        exchange.EndRound();
        for (var l = 0; l < agents.Length; l++)
        {
            agents[l].Start(introductions.Inbox(l), multiplier);
        }

        ControlPowers(first: 0);
        Announce(everybody: true, confirmed: true);
        Conclude(0, new Verdict(IsAccepted: true, AnnealingAgent.Reached(_standings.Inbox(0))));
    }

    /// <summary>One link tries a new target, all steer their powers, and the link accepts or rejects what comes of it.</summary>
    [MethodImpl(Simd.Hot)]
    public void Move(int mover, double temperature)
    {
        var agent = agents[mover];
        agent.Propose(_standings.Inbox(mover));
        medium.Transmit(mover, agent.Power);
        ControlPowers(mover);
        Announce(everybody: false, confirmed: false);
        if (exchange.IsLossy && AnnealingAgent.Reached(_standings.Inbox(mover)) > agent.BestUtility)
        {
            // A record is kept for good, so it must not rest on stale terms.
            Announce(everybody: true, confirmed: true);
        }

        var verdict = agent.Judge(_standings.Inbox(mover), temperature);
        Conclude(mover, verdict);
        if (verdict.IsAccepted)
        {
            Accepted++;
        }
        else
        {
            Announce(everybody: false, confirmed: false);
        }
    }

    /// <summary>Where messages are lost, all links repeat their terms, lest a missed change stay missed.</summary>
    public void Refresh()
    {
        if (exchange.IsLossy)
        {
            Announce(everybody: true, confirmed: false);
        }
    }

    /// <summary>Links raise the multipliers of broken constraints. Returns how many say that they have one.</summary>
    public int RaisePenalties(double step)
    {
        Announce(everybody: exchange.IsLossy, confirmed: true);
        for (var l = 0; l < agents.Length; l++)
        {
            _violations.Confirm(l, agents[l].RaisePenalties(_standings.Inbox(l), step));
        }

        exchange.EndRound();
        Announce(everybody: false, confirmed: true);
        return _violations.Inbox(0).Count(true);
    }

    public void EasePenalties(double factor)
    {
        foreach (var agent in agents)
        {
            agent.EasePenalties(factor);
        }

        Announce(everybody: false, confirmed: true);
    }

    [MethodImpl(Simd.Hot)]
    private void ControlPowers(int first)
    {
        var changed = true;
        for (var step = 0; changed && step <= powerSteps; step++)
        {
            changed = false;
            for (var (turn, l) = (0, first); turn < agents.Length; turn++, l = l + 1 < agents.Length ? l + 1 : 0)
            {
                var agent = agents[l];
                if (agent.IsSilent)
                {
                    continue;
                }

                var sinr = medium.Sinr(l);
                if (step < powerSteps && agent.Steer(sinr, medium.Headroom(l)))
                {
                    medium.Transmit(l, agent.Power);
                    changed = true;
                }
                else if (!changed)
                {
                    agent.Sense(sinr);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Announce(bool everybody, bool confirmed)
    {
        var sent = exchange.Messages;
        for (var l = 0; l < agents.Length; l++)
        {
            var standing = agents[l].Standing;
            if (everybody || standing.Differs(_standings.Inbox(l)[l]))
            {
                _standings.Send(l, standing, confirmed);
            }
        }

        if (exchange.Messages > sent)
        {
            exchange.EndRound();
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Conclude(int mover, Verdict verdict)
    {
        _verdicts.Confirm(mover, verdict);
        exchange.EndRound();
        for (var l = 0; l < agents.Length; l++)
        {
            agents[l].Heed(_verdicts.Inbox(l)[mover]);
            medium.Transmit(l, agents[l].Power);
        }
    }
}
