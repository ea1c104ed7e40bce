package dev.engineruntime.spring.internal.settings;

import java.util.List;
import java.util.Locale;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Knows the variables that Kubernetes sets for each Service, which look like our keys if its name begins with engine. */
final class ServiceVariables {

    private static final String SUFFIX =
            "SERVICE_HOST|SERVICE_PORT(_.+)?|PORT(_\\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?)?";

    private ServiceVariables() {}

    /** Every Service has a variable for its host, which tells its others from a mistyped key. */
    static boolean include(List<String> wordsAfterEngine, SystemEnvironmentPropertySource environment) {
        String name = "ENGINE_" + String.join("_", wordsAfterEngine).toUpperCase(Locale.ROOT);
        for (int end = name.indexOf('_'); end > 0; end = name.indexOf('_', end + 1)) {
            if (environment.getSource().containsKey(name.substring(0, end) + "_SERVICE_HOST")
                    && name.substring(end + 1).matches(SUFFIX)) {
                return true;
            }
        }
        return false;
    }
}
