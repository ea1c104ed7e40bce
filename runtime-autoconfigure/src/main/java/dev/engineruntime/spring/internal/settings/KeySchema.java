package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.internal.text.Spelling;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** Knows the keys, from the shape of {@link EngineProperties}, and recognises them however they are spelled. */
final class KeySchema {

    static final String ID = "<id>";

    private static final Map<Class<?>, RecordComponent[]> COMPONENTS = new ConcurrentHashMap<>();

    private KeySchema() {}

    /**
     * Finds the key that the words after {@code engine} stand for.
     *
     * @param fromEnvironment whether ids and names may have been split into several words at their underscores
     */
    static @Nullable KnownKey find(List<String> words, boolean fromEnvironment) {
        return find(EngineProperties.class, words, fromEnvironment, new KnownKey("engine", null, "", Object.class));
    }

    /** The block that these words begin with, if it is one of the engine's. */
    static @Nullable String blockOf(List<String> words, boolean fromEnvironment) {
        for (RecordComponent component : components(EngineProperties.class)) {
            int used = wordsOf(component, words);
            if ((used == 1 || (used > 1 && fromEnvironment))
                    && (component.getType().isRecord() || component.getType() == Map.class)) {
                return "engine." + dashed(component);
            }
        }
        return null;
    }

    /** Every known key, with {@link #ID} in place of a module's id or a group's name. */
    static List<String> allKeys() {
        List<String> keys = new ArrayList<>();
        collect(EngineProperties.class, "engine", keys);
        return keys;
    }

    private static void collect(Type type, String prefix, List<String> keys) {
        if (type instanceof Class<?> block && block.isRecord()) {
            Stream.of(components(block))
                    .forEach(component -> collect(component.getGenericType(), prefix + "." + dashed(component), keys));
        } else if (valueType(type, Map.class) instanceof Class<?> entry && entry.isRecord()) {
            collect(entry, prefix + "." + ID, keys);
        } else {
            keys.add(prefix);
        }
    }

    private static @Nullable KnownKey find(Type type, List<String> words, boolean fromEnvironment, KnownKey soFar) {
        if (words.isEmpty()) {
            return new KnownKey(
                    soFar.pattern(),
                    soFar.id(),
                    "",
                    type instanceof ParameterizedType generic ? (Class<?>) generic.getRawType() : (Class<?>) type);
        }
        if (type instanceof Class<?> block && block.isRecord()) {
            return findInBlock(block, words, fromEnvironment, soFar);
        }
        Type entry = valueType(type, Map.class);
        if (entry == String.class) {
            return new KnownKey(
                    soFar.pattern(), soFar.id(), "[" + entryName(soFar, words, fromEnvironment) + "]", String.class);
        }
        if (entry != null) {
            return findInEntry(entry, words, fromEnvironment, soFar);
        }
        boolean indexed = valueType(type, List.class) != null
                && words.size() == 1
                && words.get(0).matches("\\d{1,6}");
        return indexed ? new KnownKey(soFar.pattern(), soFar.id(), "[" + words.get(0) + "]", String.class) : null;
    }

    private static @Nullable KnownKey findInBlock(
            Class<?> block, List<String> words, boolean fromEnvironment, KnownKey soFar) {
        for (RecordComponent component : components(block)) {
            int used = wordsOf(component, words);
            KnownKey deeper = new KnownKey(soFar.pattern() + "." + dashed(component), soFar.id(), "", Object.class);
            KnownKey found = used == 0
                    ? null
                    : find(component.getGenericType(), words.subList(used, words.size()), fromEnvironment, deeper);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    private static @Nullable KnownKey findInEntry(
            Type entry, List<String> words, boolean fromEnvironment, KnownKey soFar) {
        for (int used = 1; used <= (fromEnvironment ? words.size() : 1); used++) {
            KnownKey deeper = new KnownKey(
                    soFar.pattern() + "." + ID, String.join("-", words.subList(0, used)), "", Object.class);
            KnownKey found = find(entry, words.subList(used, words.size()), fromEnvironment, deeper);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    private static String entryName(KnownKey map, List<String> words, boolean fromEnvironment) {
        if (!fromEnvironment) {
            return String.join(".", words);
        }
        return map.pattern().endsWith(".environment")
                ? String.join("_", words).toUpperCase(Locale.ROOT)
                : String.join("-", words);
    }

    /** How many words spell the component's name, or zero. */
    private static int wordsOf(RecordComponent component, List<String> words) {
        StringBuilder joined = new StringBuilder();
        for (int used = 1;
                used <= words.size() && joined.length() < component.getName().length();
                used++) {
            if (joined.append(Spelling.relaxed(words.get(used - 1))).toString().equalsIgnoreCase(component.getName())) {
                return used;
            }
        }
        return 0;
    }

    private static @Nullable Type valueType(Type type, Class<?> container) {
        if (type instanceof ParameterizedType generic && generic.getRawType() == container) {
            Type[] arguments = generic.getActualTypeArguments();
            return arguments[arguments.length - 1];
        }
        return null;
    }

    private static RecordComponent[] components(Class<?> block) {
        return COMPONENTS.computeIfAbsent(block, Class::getRecordComponents);
    }

    private static String dashed(RecordComponent component) {
        return DataObjectPropertyName.toDashedForm(component.getName());
    }

    /**
     * A recognised key.
     *
     * @param element the list index or map entry, in brackets, or empty
     */
    record KnownKey(String pattern, @Nullable String id, String element, Class<?> type) {

        boolean isBlock() {
            return type.isRecord() || type == Map.class;
        }

        String display() {
            return pattern.replace(ID, String.valueOf(id));
        }

        KnownKey withId(String spelling) {
            return new KnownKey(pattern, spelling, element, type);
        }

        ConfigurationPropertyName bindable() {
            return ConfigurationPropertyName.of(pattern.replace("." + ID, "[" + id + "]") + element);
        }
    }
}
