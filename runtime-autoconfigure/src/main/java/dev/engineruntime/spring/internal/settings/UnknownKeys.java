package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.settings.KeySchema.KnownKey;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out what was meant by a key that does not exist. Keys are given as their words after {@code engine}. */
final class UnknownKeys {

    /** Words that people try for a module, and that spelling alone would not lead to the right key. */
    private static final Map<String, String> OTHER_WORDS = Map.of(
            "group", "A module joins a group with 'tags'.",
            "groups", "A module joins a group with 'tags'.",
            "optional", "An optional module has 'required: false'.",
            "after", "A module starts after those in 'depends-on'.",
            "instances", "The number of instances is 'replicas'.",
            "retries", "The limit of restarts in a row is 'max-restarts'.",
            "maxretries", "The limit of restarts in a row is 'max-restarts'.");

    private UnknownKeys() {}

    static InvalidSetting inBlock(String block, List<String> words) {
        String name = nameOf(words);
        return new InvalidSetting(
                name, "There is no such key in " + block + "." + hint(block, words), "Correct or remove it.");
    }

    /** Reports a key whose block name looks like a typo of ours. Any other such key is the application's own. */
    static @Nullable InvalidSetting besideBlock(List<String> words, boolean fromEnvironment) {
        if (words.size() < 2) {
            return null;
        }
        return KeySchema.allKeys().stream()
                .map(key -> key.split("\\.", -1)[1])
                .distinct()
                // Short names are left out: one letter turns them into a real word, such as story into store.
                .filter(block -> block.length() > 5 && Spelling.isSlip(words.get(0), block))
                .map(block ->
                        Stream.concat(Stream.of(block), words.stream().skip(1)).toList())
                .filter(meant -> takesAValue(KeySchema.find(meant, fromEnvironment)))
                .findFirst()
                .map(meant -> new InvalidSetting(
                        nameOf(words),
                        "The engine does not read this key.",
                        "If it is meant for the engine, write '" + nameOf(meant) + "'."))
                .orElse(null);
    }

    private static boolean takesAValue(@Nullable KnownKey key) {
        return key != null && !key.isBlock();
    }

    private static String hint(String block, List<String> words) {
        boolean byId = block.equals("engine.modules") || block.equals("engine.groups");
        if (byId && words.size() > 1 && words.get(1).matches("\\d+")) {
            return " It is a map by name, not a list: write 'name:' and the keys below it.";
        }
        String name = nameOf(words);
        String id = byId && words.size() > 1 ? words.get(1) : KeySchema.ID;
        List<String> known = KeySchema.allKeys().stream()
                .map(key -> key.replace(KeySchema.ID, id))
                .toList();
        KnownKey whole = KeySchema.find(words, false);
        if (whole != null && whole.isBlock()) {
            String prefix = whole.display() + ".";
            List<String> inside = known.stream()
                    .filter(key -> key.startsWith(prefix))
                    .map(key -> key.substring(prefix.length()))
                    .toList();
            return inside.isEmpty()
                    ? " It takes names with values, not one value."
                    : " It takes no value, but keys below it: " + Text.some(inside) + ".";
        }
        String other = OTHER_WORDS.get(Spelling.relaxed(words.get(words.size() - 1)));
        boolean ofModule = block.equals("engine.modules") || block.equals("engine.defaults");
        return other != null && ofModule ? " " + other : Spelling.suggestion(name, known);
    }

    private static String nameOf(List<String> words) {
        return "engine." + String.join(".", words);
    }
}
