package dev.engineruntime.spring.internal.endpoint;

import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** One route that the engine serves below its root. Every other path is the application's. */
public final class EngineRoute {

    public static final List<String> REPORTS =
            List.of("status", "failure-policy", "runtime-story", "diagnostics", "work", "ui");
    static final List<Command.Action> RUNTIME_ACTIONS =
            List.of(Command.Action.START, Command.Action.STOP, Command.Action.RESTART);

    // An id that is only dots or has a semicolon matches no route, so such a request is left to the application.
    private static final String ID = "(?!\\.{1,2}(?:/|$))[^/;]+";

    public static final List<EngineRoute> ALL = all();

    private final String method;
    private final String template;
    private final Pattern spelling;

    private EngineRoute(String method, String template) {
        this.method = method;
        this.template = template;
        this.spelling = Pattern.compile(template.replace("{id}", ID));
    }

    private static List<EngineRoute> all() {
        List<EngineRoute> routes = new ArrayList<>();
        for (String name : REPORTS) {
            routes.add(new EngineRoute("GET", "/" + name));
        }
        routes.add(new EngineRoute("GET", "/modules/{id}"));
        routes.add(new EngineRoute("GET", "/admit/{id}"));
        for (Command.Action action : RUNTIME_ACTIONS) {
            routes.add(new EngineRoute("POST", "/" + Text.kebab(action)));
        }
        for (Command.Action action : Command.Action.values()) {
            routes.add(new EngineRoute("POST", "/modules/{id}/" + Text.kebab(action)));
        }
        return List.copyOf(routes);
    }

    /** Whether a route that is declared for the first method also answers the second. */
    public static boolean answers(String declared, String asked) {
        return asked.equals(declared) || asked.equals("OPTIONS") || (asked.equals("HEAD") && declared.equals("GET"));
    }

    public String method() {
        return method;
    }

    public boolean isCommand() {
        return method.equals("POST");
    }

    /** Such as {@code /modules/{id}/stop}. */
    public String template() {
        return template;
    }

    /** The first segment. */
    public String name() {
        int end = template.indexOf('/', 1);
        return template.substring(1, end < 0 ? template.length() : end);
    }

    /** The template as a pattern that sets the selectors of the endpoint's operations. */
    public String selectors() {
        return template.replaceFirst("^/([a-z-]+)", "/{name:$1}").replaceFirst("/([a-z]+)$", "/{action:$1}");
    }

    public boolean matches(String asked, String rawPath) {
        return answers(method, asked) && spelling.matcher(rawPath).matches();
    }
}
