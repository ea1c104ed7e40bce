package ordinary;

/** Prints whether the libraries on the class path have each private member that the starter relies on. */
public final class PrivateMembers {

    private PrivateMembers() {}

    public static void main(String[] arguments) throws ReflectiveOperationException {
        Class<?> type = Class.forName("dev.engineruntime.spring.internal.access.PrivateMember");
        for (Object member : type.getEnumConstants()) {
            System.out.println(((Boolean) type.getMethod("exists").invoke(member) ? "FOUND " : "MISSING ") + member);
        }
    }
}
