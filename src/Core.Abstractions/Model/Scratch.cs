using System.Buffers;

namespace Bppc;

/// <summary>A cleared buffer from the shared pool.</summary>
internal readonly ref struct Scratch<T>
{
    private readonly T[] _array;

    public Scratch(int length)
    {
        _array = ArrayPool<T>.Shared.Rent(length);
        Span = _array.AsSpan(0, length);
        Span.Clear();
    }

    public Span<T> Span { get; }

    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}
