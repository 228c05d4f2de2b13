namespace Bppc;

/// <summary>The kinds of block fading. Each multiplies a gain by a factor of mean 1.</summary>
public enum FadingKind
{
    /// <summary>No block fading; there may still be shadowing.</summary>
    None,

    /// <summary>No line of sight: the factor is exponential.</summary>
    Rayleigh,

    /// <summary>A line of sight that is <see cref="Fading.KFactor"/> times as strong as the scatter.</summary>
    Rician,
}

/// <summary>How gains vary in a simulation. A single solve uses the gains as stated.</summary>
public sealed record Fading
{
    /// <summary>The kind of block fading.</summary>
    public FadingKind Kind { get; init; } = FadingKind.Rayleigh;

    /// <summary>The Rician K-factor, as a linear ratio.</summary>
    public double KFactor { get; init; }

    /// <summary>The slots for which one draw of fading holds.</summary>
    public int BlockSlots { get; init; } = 1;

    /// <summary>The standard deviation of log-normal shadowing, in dB, around a median of 0 dB.</summary>
    public double ShadowingDb { get; init; }

    /// <summary>The slots for which one draw of shadowing holds; 0 for the whole run.</summary>
    public int ShadowingSlots { get; init; }
}
