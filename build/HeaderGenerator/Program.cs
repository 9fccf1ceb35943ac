using System.Reflection;
using HeaderGenerator;

if (args.Length != 1)
{
    Console.Error.WriteLine("usage: HeaderGenerator <build tree>");
    return 2;
}

Assembly native = Assembly.Load("MinNorm.Native");
Declarations declarations = new(native);
Header header = new(declarations, new Comments(native, Assembly.Load("MinNorm")), native.GetName().Version!);
Directory.SetCurrentDirectory(args[0]);
Directory.CreateDirectory("generated");
File.WriteAllText("include/minnorm.h", header.Text);
File.WriteAllText("generated/minnorm_fields.h", new FieldLists(declarations).Text);
File.WriteAllText("generated/library.ts", new NodeModule(declarations).Text);
File.WriteAllLines("abi.txt", declarations.Listing());
return 0;
