package ordinary;

import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A pattern that matches every short path of two segments. */
@RestController
class Repositories {

    @GetMapping("/{owner}/{repo}")
    String repository(@PathVariable String owner, @PathVariable String repo) {
        return "repository " + repo + " of " + owner;
    }
}
