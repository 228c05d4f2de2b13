using System.Runtime.CompilerServices;

namespace Bppc.Numerics.Messaging;

/// <summary>One kind of message that an agent sends to one other. Each agent keeps the latest that it got from each sender.</summary>
/// <typeparam name="T">The message. It holds no references, so it cannot lead to the sender's state.</typeparam>
public sealed class Mailboxes<T>(Exchange exchange, int agents)
    where T : unmanaged
{
    private readonly T[] _inboxes = new T[agents * agents];

    /// <summary>What an agent has been sent, by sender. Zeros stand where nothing came.</summary>
    public ReadOnlySpan<T> Inbox(int agent) => _inboxes.AsSpan(agent * agents, agents);

    /// <summary>Sends a message once, or until it arrives.</summary>
    [MethodImpl(Simd.Inline)]
    public void Send(int from, int to, T message, bool confirmed = false)
    {
        if (confirmed)
        {
            exchange.Confirm(listeners: 1);
        }

        if (confirmed || exchange.Carry())
        {
            _inboxes[(to * agents) + from] = message;
        }
    }
}
