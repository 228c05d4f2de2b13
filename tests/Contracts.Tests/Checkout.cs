namespace Bppc.Contracts.Tests;

/// <summary>The repository that the tests were built from.</summary>
internal static class Checkout
{
    public static string Root { get; } = Above(AppContext.BaseDirectory);

    private static string Above(string folder) => File.Exists(Path.Combine(folder, "BppcFramework.sln")) ? folder : Above(Path.GetDirectoryName(folder));
}
