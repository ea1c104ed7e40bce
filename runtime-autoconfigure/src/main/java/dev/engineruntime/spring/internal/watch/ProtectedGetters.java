package dev.engineruntime.spring.internal.watch;

import java.lang.reflect.Method;
import java.util.Optional;

/** Calls the getters that a library offers only to subclasses. */
public final class ProtectedGetters {

    private ProtectedGetters() {}

    /** Empty where the value is {@code null}, or this version of the library has no such getter. */
    public static <T> Optional<T> read(Class<?> declaring, Object target, String getter, Class<T> type) {
        try {
            Method method = declaring.getDeclaredMethod(getter);
            method.setAccessible(true);
            return Optional.ofNullable(type.cast(method.invoke(target)));
        } catch (ReflectiveOperationException | RuntimeException | LinkageError unreadable) {
            return Optional.empty();
        }
    }
}
