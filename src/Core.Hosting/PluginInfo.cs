namespace Bppc.Hosting;

/// <summary>Where a solver came from.</summary>
/// <param name="Name">The name of the plug-in's assembly.</param>
/// <param name="Version">Its version.</param>
/// <param name="Path">Its file.</param>
public sealed record PluginInfo(string Name, string Version, string Path);
