package dev.engineruntime.spring.internal.access;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ConcurrentReferenceHashMap;

/** Reads the fields of objects whose classes the engine does not know. It calls none of their methods. */
@SuppressWarnings("ReferenceEquality") // Calling equals would run their code.
public final class ObjectFields {
    private static final int WRAPPER_DEPTH = 5;
    private static final int MOST_OBJECTS = 500;

    // Not a ClassValue, which would keep the engine's class loader alive for as long as any class that it has seen.
    private static final Map<Class<?>, List<Field>> READABLE = new ConcurrentReferenceHashMap<>();

    private ObjectFields() {}

    /** The fields that can refer to an object, static and inherited ones too. Those of the JDK's classes are left out. */
    public static List<Field> of(Class<?> type) {
        return READABLE.computeIfAbsent(type, ObjectFields::findReadable);
    }

    public static @Nullable Object read(Field field, Object owner) {
        try {
            return field.get(owner);
        } catch (IllegalAccessException | RuntimeException | LinkageError unreadable) {
            return null;
        }
    }

    /** Whether the one is the other, or wraps it: refers to it through a few fields, arrays, lists or proxies. */
    public static boolean wraps(@Nullable Object outer, Object inner) {
        return find(outer, candidate -> candidate == inner) != null;
    }

    /** The nearest such object among the given one and what it wraps. */
    public static @Nullable Object find(@Nullable Object outer, Predicate<Object> wanted) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Object> level = outer == null ? List.of() : List.of(outer);
        for (int depth = 0; depth <= WRAPPER_DEPTH; depth++) {
            List<Object> next = new ArrayList<>();
            for (Object candidate : level) {
                if (wanted.test(candidate)) {
                    return candidate;
                }
                if (seen.size() < MOST_OBJECTS && seen.add(candidate)) {
                    partsOf(candidate).stream()
                            .filter(Objects::nonNull)
                            .limit(MOST_OBJECTS)
                            .forEach(next::add);
                }
            }
            level = next;
        }
        return null;
    }

    /** The values of its instance fields, in the order of their declaration, or the elements of an array or a list. */
    public static List<? extends @Nullable Object> partsOf(Object owner) {
        if (owner instanceof Object[] array) {
            return Arrays.asList(array);
        }
        if (owner instanceof List<?> list && isOfTheJdk(owner.getClass())) {
            return list.size() <= MOST_OBJECTS ? Arrays.asList(list.toArray()) : List.of();
        }
        if (Proxy.isProxyClass(owner.getClass())) {
            return List.of(Proxy.getInvocationHandler(owner));
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (Field field : of(owner.getClass())) {
            if (!Modifier.isStatic(field.getModifiers())) {
                values.add(read(field, owner));
            }
        }
        return values;
    }

    public static boolean isOfTheJdk(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
    }

    private static List<Field> findReadable(Class<?> type) {
        List<Field> fields = new ArrayList<>();
        for (Class<?> level = type; level != null && !isOfTheJdk(level); level = level.getSuperclass()) {
            try {
                for (Field field : level.getDeclaredFields()) {
                    if (!field.getType().isPrimitive() && field.getType() != String.class && field.trySetAccessible()) {
                        fields.add(field);
                    }
                }
            } catch (LinkageError | SecurityException unloadable) {
                // One field's class is missing, and the JVM then lists none of this class's fields.
            }
        }
        return List.copyOf(fields);
    }
}
