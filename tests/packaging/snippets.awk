# Writes each complete program of a Markdown page into a folder of its own under `out`, named
# PAGE-LINE. A sh block that is the next code block becomes that folder's run.sh.

/^```/ && !inside {
    inside = 1
    language = substr($0, 4)
    start = FNR
    text = ""
    next
}

/^```/ {
    inside = 0
    if (language == "sh" && folder != "" && names_source(text))
        save("run.sh")
    folder = ""
    if (language ~ /^(c|cpp)$/ && text ~ /int main/)
        save_program(language)
    else if (language == "fortran" && tolower(text) ~ /(^|\n) *program /)
        save_program("f90")
    next
}

inside { text = text $0 "\n" }

function names_source(commands) {
    return commands ~ ("[A-Za-z0-9_]\\." extension "([ \n]|$)")
}

function save_program(kind) {
    extension = kind
    folder = out "/" page "-" start
    system("mkdir '" folder "'")
    save("snippet." extension)
}

function save(name) {
    printf "%s", text >(folder "/" name)
    close(folder "/" name)
}
