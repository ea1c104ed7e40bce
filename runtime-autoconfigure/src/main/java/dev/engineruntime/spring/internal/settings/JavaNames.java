package dev.engineruntime.spring.internal.settings;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.text.Text;
import java.util.List;
import java.util.stream.Stream;

/** Reads the names of packages, classes and methods, as people type them or paste them from a stack trace. */
final class JavaNames {

    private JavaNames() {}

    /** Validates the names, and returns them in dotted form, without a trailing wildcard or parentheses. */
    static List<String> checked(String key, List<String> written) {
        return OptionsMapper.entries(written).map(name -> checked(key, name)).toList();
    }

    private static String checked(String key, String written) {
        String name = Values.plain(written)
                .replaceFirst("(\\(.*\\)|\\.\\*{0,2})$", "")
                .replaceFirst("#|::", ".");
        boolean valid = Stream.of(name.split("\\.", -1))
                .allMatch(part -> part.matches("<(cl)?init>")
                        || (!part.isEmpty() && part.codePoints().allMatch(Character::isJavaIdentifierPart)));
        if (!valid) {
            throw new InvalidSetting(
                    key,
                    "'" + Text.message(written) + "' is no name of a package, a class or a method.",
                    "Write it in full, such as com.acme.feed or com.acme.feed.Subscriber.read.");
        }
        return name;
    }
}
