package dev.engineruntime.spring.internal.context;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Reads what a library offers no getter for. Each field that is read needs a line in the runtime hints. */
public final class PrivateFields {

    private PrivateFields() {}

    public static @Nullable Object read(Object target, String name) {
        Field field = ReflectionUtils.findField(target.getClass(), name);
        if (field == null) {
            throw new IllegalStateException(
                    "This version of " + target.getClass().getName() + " has no field '" + name + "'");
        }
        ReflectionUtils.makeAccessible(field);
        return ReflectionUtils.getField(field, target);
    }
}
