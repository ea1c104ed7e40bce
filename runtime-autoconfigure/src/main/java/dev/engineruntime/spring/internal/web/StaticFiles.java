package dev.engineruntime.spring.internal.web;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.AntPathMatcher;

/** Finds static files that have one of the engine's names. They are served under a catch-all, which claims nothing. */
final class StaticFiles {

    private static final AntPathMatcher MATCHER = new AntPathMatcher();
    private static final String ID = "{id}";

    private StaticFiles() {}

    /** The paths of the files that fit the templates. */
    static List<String> at(List<String> templates, Map<String, List<Resource>> locations) {
        List<String> paths = new ArrayList<>();
        for (Map.Entry<String, List<Resource>> served : locations.entrySet()) {
            String pattern = served.getKey();
            for (String template : templates) {
                for (Resource folder : MATCHER.match(pattern, template) ? served.getValue() : List.<Resource>of()) {
                    paths.addAll(in(folder, MATCHER.extractPathWithinPattern(pattern, template), template));
                }
            }
        }
        return paths;
    }

    private static List<String> in(Resource location, String relative, String template) {
        try {
            if (!relative.endsWith(ID)) {
                return location.createRelative(relative).isReadable() ? List.of(template) : List.of();
            }
            List<String> paths = new ArrayList<>();
            for (Resource file : filesIn(location.createRelative(relative.replace(ID, "")))) {
                if (file.isReadable()) {
                    paths.add(template.replace(ID, String.valueOf(file.getFilename())));
                }
            }
            return paths;
        } catch (IOException cannotBeListed) {
            return List.of();
        }
    }

    private static Resource[] filesIn(Resource folder) throws IOException {
        if (!folder.exists()) {
            return new Resource[0];
        }
        if (folder instanceof ClassPathResource onClassPath) {
            return new PathMatchingResourcePatternResolver(onClassPath.getClassLoader())
                    .getResources("classpath*:" + onClassPath.getPath() + "*");
        }
        String url = folder.getURL().toString();
        return new PathMatchingResourcePatternResolver().getResources(url + (url.endsWith("/") ? "*" : "/*"));
    }
}
