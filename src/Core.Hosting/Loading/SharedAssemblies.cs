using Microsoft.Extensions.DependencyInjection;

namespace Bppc.Hosting.Loading;

/// <summary>What a plug-in gets from the program that loads it.</summary>
internal static class SharedAssemblies
{
    public const string Abstractions = "Bppc.Core.Abstractions";

    private const string Injection = "Microsoft.Extensions.DependencyInjection.Abstractions";

    private static readonly string Trusted = AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") as string ?? "";

    /// <summary>A type from each assembly of which plug-in and host must use one copy.</summary>
    public static Type[] Types => [typeof(ISolverPlugin), typeof(IServiceCollection)];

    public static bool IsShared(string assembly) => assembly is Abstractions or Injection;

    /// <summary>Whether .NET or the program has this assembly. A single-file program does not list what it has, and is trusted.</summary>
    public static bool HostHas(string assembly) =>
        Trusted.Contains($"{Path.DirectorySeparatorChar}{assembly}.dll", StringComparison.OrdinalIgnoreCase) || typeof(ISolverPlugin).Assembly.Location.Length == 0;

    /// <summary>
    /// Why a plug-in cannot use the host's copies, or null. Left to itself, the loader would give such a plug-in copies
    /// of its own, and then find in it no class that implements our interface.
    /// </summary>
    public static string? Mismatch(AssemblyFile plugin)
    {
        if (plugin.References.TryGetValue("System.Runtime", out var runtime) && runtime.Major > Environment.Version.Major)
        {
            return $"it was built for .NET {runtime.Major}, but this is .NET {Environment.Version.Major}. Build it for net{Environment.Version.Major}.0";
        }

        foreach (var type in Types)
        {
            var own = type.Assembly.GetName();
            if (plugin.References.TryGetValue(own.Name!, out var wanted) && wanted > own.Version)
            {
                return $"it was built for {own.Name} {wanted.ToString(3)}, which is later than this program's {own.Version!.ToString(3)}. Update bppc, or build it against {own.Version.ToString(3)}";
            }
        }

        return null;
    }
}
